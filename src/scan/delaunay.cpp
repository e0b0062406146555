#include "scan/delaunay.h"

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

namespace nurbify {

std::vector<Triangle> delaunay_triangles(std::span<const Vec2> points) {
  using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
  using Structure = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<int, Kernel>>;
  std::vector<std::pair<Kernel::Point_2, int>> sites;
  sites.reserve(points.size());
  for (const Vec2& point : points) sites.emplace_back(Kernel::Point_2(point.x(), point.y()), sites.size());
  const CGAL::Delaunay_triangulation_2<Kernel, Structure> triangulation(sites.begin(), sites.end());
  std::vector<Triangle> triangles;
  triangles.reserve(triangulation.number_of_faces());
  for (const auto face : triangulation.finite_face_handles())
    triangles.push_back({face->vertex(0)->info(), face->vertex(1)->info(), face->vertex(2)->info()});
  return triangles;
}

}  // namespace nurbify
