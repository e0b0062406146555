#include "mesh/crossings.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/mesh.h"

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

  // The search runs on one core, so space is cut into slabs. A box goes to each that it reaches into.
  constexpr int slabs = 6;
  int axis = 0;
  bounding_box(mesh.points).sizes().maxCoeff(&axis);
  std::vector<double> places, cuts{-HUGE_VAL};
  for (const int i : random_subset(boxes.size(), 1000)) places.push_back(boxes[i].min_coord(axis));
  for (int k = 1; k < slabs; ++k) cuts.push_back(quantile(places, 1.0 * k / slabs));
  cuts.push_back(HUGE_VAL);

  std::vector<std::vector<std::pair<int, int>>> found(slabs);
  const auto search = [&](int slab) {
    std::vector<Box> own;
    std::ranges::copy_if(boxes, std::back_inserter(own), [&](const Box& box) {
      return box.min_coord(axis) < cuts[slab + 1] && box.max_coord(axis) >= cuts[slab];
    });
    const auto test = [&](const Box& first, const Box& second) {
      const Triangle &a = mesh.triangles[first.info()], &b = mesh.triangles[second.info()];
      if (std::max(first.min_coord(axis), second.min_coord(axis)) >= cuts[slab] &&
          std::ranges::find_first_of(a, b) == a.end() && CGAL::do_intersect(exact(first.info()), exact(second.info())))
        found[slab].emplace_back(std::min(first.info(), second.info()), std::max(first.info(), second.info()));
    };
    CGAL::box_self_intersection_d(own.begin(), own.end(), test, std::ptrdiff_t{300});
  };
  parallel_for(slabs, search, 1);
  std::vector<std::pair<int, int>> pairs;
  for (const auto& own : found) pairs.insert(pairs.end(), own.begin(), own.end());
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace nurbify
