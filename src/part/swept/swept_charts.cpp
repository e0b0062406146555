#include "part/swept/swept_charts.h"

#include "analytic/fit_surface.h"
#include "features/revolution.h"
#include "mesh/topology.h"
#include "part/swept/integrate.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double widest_turn = radians(230);
constexpr double least_clearance = 0.1, cap_width = 0.3;  // of the greatest distance from the axis

// The exact plane on the other side of one of the face's half-edges, if there is one.
const Region* flat_beyond(const LabelledMesh& labelled, const FaceMesh& face, int h) {
  const int twin = labelled.mesh.twins[face.whole_half_edge(h)];
  const Region* region = twin < 0 ? nullptr : &labelled.region_at(twin);
  return region && !region->free_form && is_plane(region->surface) ? region : nullptr;
}

// The direction that the normals keep clear of. One that an exact face of the part shares is taken from there. The
// facets of a wall may lean where its two rims are divided differently, so the faces beside it are asked first.
std::optional<Vec3> extrusion_direction(const LabelledMesh& labelled, const FaceMesh& face) {
  constexpr double widest_slant = radians(6), widest_slant_of_wall = radians(20), widest_snap = radians(2);
  const HalfEdgeMesh& mesh = face.mesh;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 area = area_vector(mesh, triangle);
    moments += area * area.normalized().transpose();
  }
  moments /= moments.trace();
  const PrincipalAxes axes = principal_axes(moments);
  const auto slant = [&](const Vec3& direction) { return std::sqrt(direction.dot(moments * direction)); };
  std::optional<Vec3> direction;
  double largest = 0;
  for (int h = 0; h < mesh.twins.size() && labelled.blur == 0; ++h) {
    const Region* flat = flat_beyond(labelled, face, h);
    if (flat && flat->area > largest &&
        slant(flat->surface.axis) < std::min(widest_slant_of_wall, 3 * axes.spread[0] + 1e-4))
      std::tie(direction, largest) = std::pair(flat->surface.axis, flat->area);
  }
  if (direction || axes.spread[0] > widest_slant || axes.spread[0] > 0.3 * axes.spread[1]) return direction;
  direction = axes.normal();
  for (const Region& region : labelled.regions.list) {
    const Vec3& axis = region.surface.axis;
    if (!region.free_form && region.area > largest && axis.cross(axes.normal()).norm() < widest_snap &&
        square(slant(axis)) < 2 * square(axes.spread[0]) + 1e-8)
      std::tie(direction, largest) = std::pair(axis, region.area);
  }
  return direction;
}

// The length along the profile is summed over the mesh's edges. Nothing if the profile closes, and so has no ends.
std::optional<SweptChart> chart_of(const Sweep& sweep, const HalfEdgeMesh& mesh) {
  const Vec3 onward = sweep.is_turn() ? Vec3(sweep.direction.cross(sweep.reference)) : sweep.direction;
  const auto step_along = [&](int h) {
    const Vec3 step = sweep.in_profile(mesh.points[head(mesh, h)]) - sweep.in_profile(mesh.points[tail(mesh, h)]);
    const Vec3 normal =
        sweep.in_profile(area_vector(mesh, mesh.triangles[h / 3]), sweep.place_of(centre_of(mesh, h / 3)));
    return std::copysign(step.norm(), step.dot(onward.cross(normal)));
  };
  const std::vector<double> lengths = integrate_steps(mesh, step_along);
  double asked = 0, given = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    asked += square(step_along(h));
    given += square(lengths[head(mesh, h)] - lengths[tail(mesh, h)]);
  }
  if (!(given > 0.7 * asked)) return std::nullopt;
  SweptChart chart{sweep};
  for (std::size_t i = 0; i < lengths.size(); ++i)
    chart.places.emplace_back(lengths[i], sweep.place_of(mesh.points[i]));
  return chart;
}

// The root mean square of the sine by which the normals miss the axis.
double skew_about(const Axis& axis, const std::vector<NormalLine>& lines) {
  double squares = 0, weights = 0;
  for (const auto& [point, normal, weight] : lines) {
    squares += weight * square(axis.direction.cross(point - axis.origin).normalized().dot(normal));
    weights += weight;
  }
  return std::sqrt(squares / weights);
}

// Of the circles in which the region ends at flats, if they are circles.
std::vector<Axis> axes_of_rims(const LabelledMesh& labelled, const FaceMesh& face) {
  std::map<int, std::vector<Vec3>> rims;
  for (int h = 0; h < face.mesh.twins.size(); ++h)
    if (const Region* flat = flat_beyond(labelled, face, h))
      rims[static_cast<int>(flat - labelled.regions.list.data())].push_back(face.mesh.points[tail(face.mesh, h)]);
  std::vector<Axis> axes;
  for (const auto& [region, rim] : rims) {
    const Vec3 a = rim[0], b = std::ranges::max(rim, {}, [&](const Vec3&point) { return (point - a).norm(); });
    const Vec3 c = std::ranges::max(rim, {}, [&](const Vec3& point) { return (point - a).cross(b - a).norm(); });
    const std::optional<Vec3> centre = circumcentre(a, b, c);
    const auto is_on_circle = [&](const Vec3& point) {
      return std::abs((point - *centre).norm() - (a - *centre).norm()) < labelled.widest_gap;
    };
    if (centre && rim.size() > 5 && std::ranges::all_of(rim, is_on_circle))
      axes.push_back({*centre, labelled.regions.list[region].surface.axis});
  }
  return axes;
}

// The facets' normals tell it only roughly, so it is taken from a rim or from an exact face wherever one shares it.
std::optional<Axis> axis_of(const LabelledMesh& labelled, const FaceMesh& face) {
  const HalfEdgeMesh& mesh = face.mesh;
  constexpr double widest_skew = radians(6), largest_radius = 2;
  constexpr std::size_t most_lines = 2000;
  const std::vector<NormalLine> lines = normal_lines_of(mesh, most_lines);
  Axis best = axes_of_revolution(lines)[0];
  const double skew = skew_about(best, lines);
  if (!(skew < widest_skew && best.profile(mesh.points[0]).x() < largest_radius)) return std::nullopt;
  const auto serves = [&](const Axis& axis) { return skew_about(axis, lines) < 1.2 * skew + radians(0.1); };
  for (const Axis& axis : axes_of_rims(labelled, face))
    if (serves(axis)) best = axis;
  double largest = 0;
  for (const Region& region : labelled.regions.list) {
    if (region.free_form || is_plane(region.surface) || region.surface.type == SurfaceType::sphere) continue;
    if (const Axis axis{region.surface.origin, region.surface.axis}; region.area > largest && serves(axis))
      std::tie(best, largest) = std::pair(axis, region.area);
  }
  return best;
}

// Its reference points to the middle of the region, or for a ring to a vertex.
Sweep turn_of(const Axis& axis, const HalfEdgeMesh& mesh) {
  Vec3 middle = Vec3::Zero();
  for (int t = 0; t < mesh.triangles.size(); ++t)
    middle += area_vector(mesh, mesh.triangles[t]).norm() * axis.spoke_to(centre_of(mesh, t)).normalized();
  const Vec3 farthest =
      axis.spoke_to(std::ranges::max(mesh.points, {}, [&](const Vec3& point) { return axis.spoke_to(point).norm(); }));
  return {axis.direction, farthest.norm(), axis.origin,
          (middle.norm() > 0.2 * surface_area(mesh) ? middle : farthest).normalized()};
}

bool meets_axis(const Sweep& turn, const HalfEdgeMesh& mesh) {
  return std::ranges::any_of(mesh.points, [&](const Vec3& point) {
    return turn.in_profile(point).dot(turn.reference) < least_clearance * turn.radius;
  });
}

bool goes_round(const Sweep& turn, const HalfEdgeMesh& mesh) {
  return std::ranges::any_of(
      mesh.points, [&](const Vec3& point) { return 2 * std::abs(turn.place_of(point)) > widest_turn * turn.radius; });
}

}  // namespace

std::optional<SweptChart> extrusion_chart(const LabelledMesh& labelled, const FaceMesh& face) {
  const std::optional<Vec3> direction = extrusion_direction(labelled, face);
  return direction ? chart_of({*direction}, face.mesh) : std::nullopt;
}

std::optional<SweptChart> revolution_chart(const LabelledMesh& labelled, const FaceMesh& face) {
  const HalfEdgeMesh& mesh = face.mesh;
  const std::optional<Axis> axis = axis_of(labelled, face);
  if (!axis) return std::nullopt;
  const Sweep turn = turn_of(*axis, mesh);
  return meets_axis(turn, mesh) || goes_round(turn, mesh) ? std::nullopt : chart_of(turn, mesh);
}

std::vector<char> divide_revolution(const LabelledMesh& labelled, const FaceMesh& face) {
  const HalfEdgeMesh& mesh = face.mesh;
  const std::optional<Axis> axis = axis_of(labelled, face);
  // The normals of a long, low wall also come close to meeting a line.
  if (!axis || extrusion_direction(labelled, face).value_or(axis->direction).cross(axis->direction).norm() > 0.5)
    return {};
  const Sweep turn = turn_of(*axis, mesh);
  if (!goes_round(turn, mesh)) return {};
  const bool has_cap = meets_axis(turn, mesh);
  std::vector<char> sides;
  for (int t = 0; t < mesh.triangles.size(); ++t)
    sides.push_back(has_cap ? axis->profile(centre_of(mesh, t)).x() < cap_width * turn.radius
                            : turn.place_of(centre_of(mesh, t)) > 0);
  return sides;
}

}  // namespace nurbify
