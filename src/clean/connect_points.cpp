// Cohen-Steiner and Da 2004, "A greedy Delaunay-based surface reconstruction algorithm".
#include "clean/connect_points.h"

#include <CGAL/Advancing_front_surface_reconstruction.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include "core/random.h"
#include "scan/mesh.h"

namespace nurbify {
namespace {

using Point = CGAL::Exact_predicates_inexact_constructions_kernel::Point_3;

// CGAL takes the triangle with the least value next, and none with an infinite one.
struct Priority {
  const Scan* cloud;
  const std::vector<double>* reach;

  template <class Front, class Cell>
  double operator()(const Front& front, Cell& cell, const int& opposite) const {
    Triangle corners;
    for (int k = 0; k < 3; ++k) corners[k] = cell->vertex((opposite + k + 1) % 4)->id();
    const auto& [a, b, c] = corners;
    const double limit = std::max({(*reach)[a], (*reach)[b], (*reach)[c]});
    for (int k = 0; k < 3; ++k) {
      const int from = corners[k], to = corners[(k + 1) % 3];
      if ((cloud->points[from] - cloud->points[to]).norm() > limit) return front.infinity();
      if (!cloud->normals.empty() && cloud->normals[from].dot(cloud->normals[to]) < -0.7) return front.infinity();
    }
    return front.smallest_radius_delaunay_sphere(cell, opposite);
  }
};

}  // namespace

std::vector<Triangle> connect_points(const Scan& cloud, const std::vector<double>& reach) {
  if (cloud.points.size() < 4) return {};
  // Points in one plane, or on one sphere or grid, have no definite Delaunay tetrahedra until they are shaken a little.
  std::vector<Point> points;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const Vec3 shake(random_unit(i, 1) - 0.5, random_unit(i, 2) - 0.5, random_unit(i, 3) - 0.5);
    const Vec3 point = cloud.points[i] - cloud.points[0] + 1e-4 * reach[i] * shake;
    points.emplace_back(point.x(), point.y(), point.z());
  }
  std::vector<std::array<std::size_t, 3>> facets;
  CGAL::advancing_front_surface_reconstruction(points.begin(), points.end(), std::back_inserter(facets),
                                               Priority{&cloud, &reach});
  std::vector<Triangle> triangles;
  for (const auto& [a, b, c] : facets) {
    Triangle triangle{static_cast<int>(a), static_cast<int>(b), static_cast<int>(c)};
    std::rotate(triangle.begin(), std::ranges::min_element(triangle), triangle.end());
    triangles.push_back(triangle);
  }
  std::ranges::sort(triangles);
  return triangles;
}

}  // namespace nurbify
