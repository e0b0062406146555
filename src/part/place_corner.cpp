// Lines and conics need no ends, so they fix the corners even where the surfaces are tangent.
#include "part/place_corner.h"

#include "analytic/curves.h"
#include "analytic/intersect.h"
#include "part/free_form/join_faces.h"
#include "part/pieces.h"

namespace nurbify {
namespace {

// The least squares of the distances to the surfaces and the curves.
Vec3 meeting_point(const std::vector<const ExactSurface*>& surfaces, const std::vector<const EdgeCurve*>& curves,
                   Vec3 point) {
  if (curves.empty()) return common_point(surfaces, point);
  for (const double damping : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-7, 1e-7}) {
    JointStep joint(damping);
    for (const ExactSurface* surface : surfaces) {
      const auto [distance, normal] = offset_from(*surface, point);
      joint.toward_surface(distance, normal);
    }
    for (const EdgeCurve* curve : curves) {
      const double t = parameter_of(*curve, point);
      joint.toward_curve(point_at(*curve, t) - point, tangent_at(*curve, t).normalized());
    }
    point += joint.move();
  }
  return point;
}

// Distances say little of a place where surfaces only touch, but their normals pin it down.
std::optional<Vec3> singular_point(const LabelledMesh& labelled, const std::vector<const ExactSurface*>& surfaces,
                                   const Vec3& near) {
  const double reach = labelled.blur + labelled.tolerance, gap = labelled.widest_gap / 100;
  for (const ExactSurface* surface : surfaces) {
    if (!is_apex(labelled, *surface, near)) continue;
    const auto pole = [&](bool upper) {
      return point_at(*surface, {0, pole_of(*surface, upper).value_or(*pole_of(*surface, false))});
    };
    return (pole(true) - near).norm() < (pole(false) - near).norm() ? pole(true) : pole(false);
  }
  if (surfaces.size() == 2) return touching_point(*surfaces[0], *surfaces[1], near, 2 * reach, gap);
  if (surfaces.size() < 3 || std::ranges::all_of(surfaces, [](const ExactSurface* s) { return is_plane(*s); }))
    return std::nullopt;
  const auto normal = [&](int i) { return offset_from(*surfaces[i], near).normal; };
  const Vec3 along = normal(0).cross(normal(1));
  if (along.norm() < 0.05 || normal(0).cross(normal(2)).norm() < 0.05 || normal(1).cross(normal(2)).norm() < 0.05 ||
      std::abs(along.normalized().dot(normal(2))) > 0.05)
    return std::nullopt;
  const Vec3 point = grazing_point(*surfaces[0], *surfaces[1], *surfaces[2], near);
  const auto holds = [&](const ExactSurface* surface) { return distance_to(*surface, point) < gap; };
  return (point - near).norm() < reach && std::ranges::all_of(surfaces, holds) ? std::optional(point) : std::nullopt;
}

}  // namespace

CornerPlace place_corner(const LabelledMesh& labelled, const std::vector<int>& regions,
                         const std::vector<const EdgeCurve*>& curves, const Vec3& in_mesh) {
  std::vector<const ExactSurface*> surfaces;
  bool is_fixed = false;
  for (const int region : regions) {
    if (labelled.spline_of(region)) continue;
    surfaces.push_back(&labelled.regions.list[region].surface);
    is_fixed |= labelled.regions.list[region].free_form;
  }
  const bool is_scan = labelled.blur > 0, has_spline = surfaces.size() < regions.size();
  Vec3 point = has_spline && is_scan ? drawn_to_faces(labelled, regions, in_mesh) : in_mesh;
  if (!is_fixed && !(surfaces.empty() && curves.empty())) point = meeting_point(surfaces, curves, point);
  if (!is_fixed && !has_spline) point = singular_point(labelled, surfaces, is_scan ? point : in_mesh).value_or(point);

  double gap = distance_to_exact(labelled, regions, point);
  for (const EdgeCurve* curve : curves) gap = std::max(gap, (foot_on(*curve, point) - point).norm());
  // A free-form face is known only where the scan has shown it.
  const double reach = has_spline && is_scan ? labelled.blur : 8 * labelled.blur + 20 * labelled.tolerance;
  bool is_sound = (point - in_mesh).norm() < reach && gap < 1.25 * labelled.widest_gap;
  // Two scraps of an export that all but touch meet anywhere, and would drag a spline off its vertices.
  const auto height = [&](int region, const Vec3& at) { return labelled.offset_from(region, at).distance; };
  for (const int region : regions)
    if (!is_scan && surfaces.size() > 1 && labelled.spline_of(region))
      is_sound &= std::abs(height(region, point) - height(region, in_mesh)) < labelled.tolerance / 4;
  return {point, is_sound};
}

double distance_to_exact(const LabelledMesh& labelled, const std::vector<int>& regions, const Vec3& point) {
  double farthest = 0;
  for (const int region : regions)
    if (!labelled.spline_of(region))
      farthest = std::max(farthest, distance_to(labelled.regions.list[region].surface, point));
  return farthest;
}

}  // namespace nurbify
