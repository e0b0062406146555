// The velocity of the screw motion is perpendicular to every normal (Pottmann and Randrup, "Rotational and helical
// surface approximation for reverse engineering", 1998). Over a chart that follows the helices, a thread needs fine
// knots in one direction only; over any other, its ridges would cross the net.
#include "part/swept/screw.h"

#include "features/revolution.h"
#include "part/swept/integrate.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

struct Screw {
  Axis axis;
  double lead = 0;  ///< the rise for each radian

  double turn_between(const Vec3& from, const Vec3& to) const {
    const Vec3 first = axis.spoke_to(from), second = axis.spoke_to(to);
    return std::atan2(first.cross(second).dot(axis.direction), first.dot(second));
  }
};

std::optional<Screw> screw_of(const HalfEdgeMesh& mesh) {
  constexpr std::size_t most_lines = 20000;
  constexpr double widest_skew = radians(8), least_flank = radians(10), least_explained_share = 0.15,
                   largest_radius = 1;
  const std::vector<NormalLine> lines = normal_lines_of(mesh, most_lines);
  const Axis axis = axes_of_revolution(lines)[0];
  // Of the normals' components along a plain turn, along the axis, and of the turn's speed.
  double turns = 0, mixed = 0, rises = 0, speeds = 0;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const auto& [point, normal, weight] : lines) {
    const Vec3 velocity = axis.direction.cross(point - axis.origin);
    turns += weight * square(normal.dot(velocity));
    mixed += weight * normal.dot(velocity) * normal.dot(axis.direction);
    rises += weight * square(normal.dot(axis.direction));
    speeds += weight * velocity.squaredNorm();
    moments += weight * normal * normal.transpose();
  }
  // An extrusion is nearly a screw about any distant axis.
  if (principal_axes(Eigen::Matrix3d(moments / moments.trace())).spread[0] < least_flank) return std::nullopt;
  const double explained = square(mixed) / rises;
  if (!(explained > least_explained_share * turns && turns - explained < square(widest_skew) * speeds &&
        axis.profile(mesh.points[0]).x() < largest_radius))
    return std::nullopt;
  return Screw{axis, -mixed / rises};
}

}  // namespace

std::optional<Thread> find_thread(const FaceMesh& face) {
  constexpr double least_turns = 0.75, least_clearance = 0.2, spans_per_turn = 6;
  const HalfEdgeMesh& mesh = face.mesh;
  const std::optional<Screw> screw = screw_of(mesh);
  if (!screw) return std::nullopt;
  Box3 extent;
  for (const Vec3& point : mesh.points) extent.extend(screw->axis.profile(point));
  const double pitch = 2 * pi * std::abs(screw->lead), radius = extent.center().x();
  if (extent.sizes().y() < least_turns * pitch || extent.min().x() < least_clearance * radius) return std::nullopt;

  const auto turn_along = [&](int h) {
    return screw->turn_between(mesh.points[tail(mesh, h)], mesh.points[head(mesh, h)]);
  };
  const std::vector<double> angles = integrate_steps(mesh, turn_along);
  Thread thread;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (std::abs(angles[head(mesh, h)] - angles[tail(mesh, h)] - turn_along(h)) < 1e-3) continue;
    for (int t = 0; t < mesh.triangles.size(); ++t)
      thread.sideways.push_back(std::abs(screw->turn_between(mesh.points[0], centre_of(mesh, t))));
    return thread;
  }

  std::vector<Vec3> profile;
  for (std::size_t i = 0; i < angles.size(); ++i)
    profile.emplace_back(screw->axis.profile(mesh.points[i]) - screw->lead * angles[i] * Vec3::UnitY());
  const Vec3 across = principal_axes(profile).axes.col(2);
  for (std::size_t i = 0; i < angles.size(); ++i)
    thread.places.emplace_back(profile[i].dot(across), std::hypot(radius, screw->lead) * angles[i]);
  // The chart is to have the region's area, and its triangles are to face up.
  double flat_area = 0;
  for (const auto [a, b, c] : mesh.triangles)
    flat_area += cross(thread.places[b] - thread.places[a], thread.places[c] - thread.places[a]) / 2;
  const double stretch = surface_area(mesh) / flat_area;
  if (!(std::abs(stretch) < 3)) return std::nullopt;
  for (Vec2& place : thread.places) place.x() *= stretch;
  thread.spans = Vec2(std::abs(stretch) * pitch, 2 * pi * radius) / spans_per_turn;
  return thread;
}

}  // namespace nurbify
