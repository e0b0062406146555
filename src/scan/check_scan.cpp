#include "scan/check_scan.h"

#include <fmt/format.h>

#include "core/parallel.h"
#include "scan/principal_axes.h"

namespace nurbify {

void check_well_formed(const Scan& scan) {
  constexpr std::size_t fewest_cloud_points = 10;
  if (scan.triangles.empty() && scan.points.size() < fewest_cloud_points)
    throw InputError(fmt::format("the scan has {} point(s), and a surface needs at least {}", scan.points.size(),
                                 fewest_cloud_points));
  const auto is_unusable = [&](std::size_t i) { return !(scan.points[i].array().abs() < 1e100).all(); };
  if (parallel_sum(scan.points.size(), 0, is_unusable) > 0)
    throw InputError("the scan has coordinates that are not finite, or too large to compute with");
  if (!scan.normals.empty() && scan.normals.size() != scan.points.size())
    throw InputError(fmt::format("the scan has {} points but {} normals", scan.points.size(), scan.normals.size()));
  for (const Triangle& triangle : scan.triangles)
    for (const int vertex : triangle)
      if (vertex < 0 || vertex >= scan.points.size())
        throw InputError(fmt::format("a triangle uses vertex {}, but the scan has {}", vertex, scan.points.size()));
}

void check_spans_surface(std::span<const Vec3> points) {
  const PrincipalAxes frame = principal_axes(points);
  if (!(frame.spread[2] > std::max(1e-100, 1e-13 * frame.centre.norm())))
    throw InputError("all of the scan's points are in one place");
  if (frame.spread[1] < 1e-5 * frame.spread[2]) throw InputError("the scan's points lie on a line, not on a surface");
}

}  // namespace nurbify
