// Axes come from arcs of edges, or from the normals; a few points then give the profile.
#include "features/exported/guesses.h"

#include "core/random.h"
#include "features/exported/chords.h"
#include "features/revolution.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

template <class Measure>
const Vec3& farthest_corner(const Facets& facets, int facet, const Measure& measure) {
  return facets.mesh
      .points[std::ranges::max(facets[facet].vertices, {}, [&](int v) { return measure(facets.mesh.points[v]); })];
}

}  // namespace

std::vector<ExactSurface> guess_about(const Facets& facets, const Arc& arc, int half_edge, double noise) {
  constexpr std::size_t most_corners = 24;
  const Axis axis{arc.centre, arc.axis};
  const int facet = facets.of_triangle[half_edge / 3];
  if (facets[facet].vertices.size() > most_corners) return {};
  const Vec3 first = axis.profile(facets.mesh.points[tail(facets.mesh, half_edge)]);
  const auto from_first = [&](const Vec3& point) { return (axis.profile(point) - first).norm(); };
  const Vec3 second = axis.profile(farthest_corner(facets, facet, from_first));
  const double width = (second - first).norm();
  if (std::abs(second.y() - first.y()) < 3 * noise) return {};

  // The next ring lies beyond a neighbour, or beyond one of its neighbours if the band is cut into triangles.
  std::optional<Vec3> third;
  const auto look_at = [&](int other) {
    if (third || facets[other].vertices.size() > most_corners ||
        facets[other].normal.dot(facets[facet].normal) < std::cos(widest_step))
      return;
    const Vec3 next = axis.profile(farthest_corner(facets, other, from_first));
    if ((next - second).dot(second - first) > 0.1 * square(width)) third = next;
  };
  for (const int h : facets[facet].border) look_at(facets.across(h));
  for (const int h : facets[facet].border)
    if (facets[facets.across(h)].vertices.size() == 3)
      for (const int g : facets[facets.across(h)].border) look_at(facets.across(g));

  std::vector<ExactSurface> guesses;
  if (const std::optional<ExactSurface> torus = third ? axis.torus_through(first, second, *third) : std::nullopt) {
    if (std::abs(torus->radius) < 0.02 * torus->minor_radius)
      guesses.push_back({.type = SurfaceType::sphere,
                         .origin = torus->origin,
                         .axis = torus->axis,
                         .radius = (facets.mesh.points[tail(facets.mesh, half_edge)] - torus->origin).norm()});
    guesses.push_back(*torus);
  }
  const ExactSurface cone = axis.cone_through(first, second);
  if (cone.half_angle < 0.02 + 3 * noise / width) guesses.push_back(as_cylinder(cone));
  guesses.push_back(cone);
  return guesses;
}

std::optional<ExactSurface> guess_along(const Facets& facets, int half_edge) {
  const Vec3 &start = facets.mesh.points[tail(facets.mesh, half_edge)],
             axis = edge_vector(facets.mesh, half_edge).normalized();
  const auto beside = [&](int facet) -> Vec3 {
    const Vec3& far =
        farthest_corner(facets, facet, [&](const Vec3& point) { return (point - start).cross(axis).squaredNorm(); });
    return far - (far - start).dot(axis) * axis;
  };
  const std::optional<Vec3> centre =
      circumcentre(beside(facets.of_triangle[half_edge / 3]), beside(facets.across(half_edge)), start);
  if (!centre) return std::nullopt;
  return ExactSurface{
      .type = SurfaceType::cylinder, .origin = *centre, .axis = axis, .radius = (start - *centre).norm()};
}

std::optional<ExactSurface> guess_across(const Facets& facets, int half_edge) {
  const auto point = [&](int h) -> const Vec3& { return facets.mesh.points[tail(facets.mesh, h)]; };
  return sphere_through(point(half_edge), point(next_half_edge(half_edge)), point(previous_half_edge(half_edge)),
                        point(previous_half_edge(facets.mesh.twins[half_edge])));
}

std::vector<ExactSurface> guess_by_normals(const Facets& facets, const std::vector<int>& patch, double noise) {
  std::vector<int> vertices;
  for (const int facet : patch)
    vertices.insert(vertices.end(), facets[facet].vertices.begin(), facets[facet].vertices.end());
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  const std::vector<Vec3> points = pick(facets.mesh.points, vertices);

  const Vec3 middle = points[0];
  std::vector<NormalLine> lines;
  Eigen::Matrix3d normals = Eigen::Matrix3d::Zero();
  for (const int facet : patch) {
    const auto& [a, b, c] = facets.mesh.triangles[facets[facet].triangles[0]];
    const std::vector<Vec3>& at = facets.mesh.points;
    lines.push_back({circumcentre(at[a], at[b], at[c]).value_or(at[a]), facets[facet].normal, facets[facet].area});
    normals += facets[facet].area * facets[facet].normal * facets[facet].normal.transpose();
  }

  std::vector<ExactSurface> guesses;
  const auto add = [&](const std::optional<ExactSurface>& start) {
    if (!start || !guesses.empty() || points.size() < freedoms_of(start->type) + 3) return;
    const ExactSurface fitted = fit_surface(*start, points);
    if (largest_distance(fitted, points) < noise) guesses.push_back(fitted);
  };
  // Three points far apart, as some projection shows them.
  const auto spread = [&](const auto& project) {
    const auto farthest = [&](const auto& measure) {
      return project(std::ranges::max(points, {}, [&](const Vec3& point) { return measure(project(point)); }));
    };
    const Vec3 a = farthest([&](const Vec3& p) { return (p - project(middle)).norm(); });
    const Vec3 b = farthest([&](const Vec3& p) { return (p - a).norm(); });
    return std::array{a, b, farthest([&](const Vec3& p) { return (p - a).cross(p - b).norm(); })};
  };
  // The normals of thin triangles that lie askew say less of a cylinder's axis than their length does.
  for (const Vec3& along : {principal_axes(normals).normal(), Vec3(principal_axes(points).axes.col(2))}) {
    const auto section = spread([&](const Vec3& point) -> Vec3 { return point - (point - middle).dot(along) * along; });
    if (const std::optional<Vec3> centre = circumcentre(section[0], section[1], section[2]))
      add(ExactSurface{
          .type = SurfaceType::cylinder, .origin = *centre, .axis = along, .radius = (section[0] - *centre).norm()});
  }
  for (const bool is_torus : {false, true}) {
    for (const Axis& axis : axes_of_revolution(lines)) {
      const auto [a, b, c] = spread([&](const Vec3& point) { return axis.profile(point); });
      add(is_torus ? axis.torus_through(a, b, c) : axis.cone_through(a, b));
    }
  }
  return guesses;
}

}  // namespace nurbify
