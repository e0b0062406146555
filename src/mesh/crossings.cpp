#include "mesh/crossings.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/box_intersection_d.h>

#include <algorithm>

namespace nurbify {

std::vector<std::pair<int, int>> find_crossing_triangles(const Scan& mesh) {
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Box = CGAL::Box_intersection_d::Box_with_info_d<double, 3, int>;
  const auto exact = [&](int t) {
    const auto corner = [&](int k) {
      const Vec3& point = mesh.points[mesh.triangles[t][k]];
      return Kernel::Point_3(point.x(), point.y(), point.z());
    };
    return Kernel::Triangle_3(corner(0), corner(1), corner(2));
  };
  std::vector<Box> boxes;
  for (int t = 0; t < mesh.triangles.size(); ++t)
    if (const Kernel::Triangle_3 triangle = exact(t); !triangle.is_degenerate()) boxes.emplace_back(triangle.bbox(), t);

  std::vector<std::pair<int, int>> pairs;
  const auto test = [&](const Box& first, const Box& second) {
    const Triangle &a = mesh.triangles[first.info()], &b = mesh.triangles[second.info()];
    if (std::ranges::find_first_of(a, b) == a.end() && CGAL::do_intersect(exact(first.info()), exact(second.info())))
      pairs.emplace_back(std::min(first.info(), second.info()), std::max(first.info(), second.info()));
  };
  CGAL::box_self_intersection_d(boxes.begin(), boxes.end(), test, std::ptrdiff_t{300});
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace nurbify
