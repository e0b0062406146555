// Cohen-Steiner and Da 2004, "A greedy Delaunay-based surface reconstruction algorithm". CGAL breaks its ties by
// address, which would make the mesh depend on the state of the heap, so here each such order is one of arrival.
#include "clean/connect_points.h"

#include <CGAL/Advancing_front_surface_reconstruction.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <unordered_map>

#include "core/random.h"
#include "scan/mesh.h"

namespace nurbify {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

// A vertex or a cell whose handles compare by when it was made.
template <class Base>
class Stamped : public Base {
 public:
  using Base::Base;
  using Has_timestamp = CGAL::Tag_true;
  template <class Structure>
  struct Rebind_TDS {
    using Other = Stamped<typename Base::template Rebind_TDS<Structure>::Other>;
  };

  std::size_t time_stamp() const { return stamp_; }
  void set_time_stamp(std::size_t stamp) { stamp_ = stamp; }

 private:
  std::size_t stamp_ = SIZE_MAX;
};

using Vertex =
    CGAL::Advancing_front_surface_reconstruction_vertex_base_3<Kernel,
                                                               Stamped<CGAL::Triangulation_vertex_base_3<Kernel>>>;
using Cell =
    CGAL::Advancing_front_surface_reconstruction_cell_base_3<Kernel,
                                                             Stamped<CGAL::Delaunay_triangulation_cell_base_3<Kernel>>>;
using Tetrahedra = CGAL::Delaunay_triangulation_3<Kernel, CGAL::Triangulation_data_structure_3<Vertex, Cell>>;

// An entry of the front's queue: a value, and the address of an edge. Edges are numbered as they first tie.
using Candidate = Tetrahedra::Vertex::Radius_ptr_type;
thread_local std::unordered_map<const void*, std::size_t> edge_numbers;

std::size_t number_of(const void* edge) { return edge_numbers.try_emplace(edge, edge_numbers.size()).first->second; }

// CGAL takes the triangle with the least value next, and none with an infinite one.
struct Priority {
  const Scan* cloud;
  const std::vector<double>* reach;

  template <class Front, class CellHandle>
  double operator()(const Front& front, CellHandle& cell, const int& opposite) const {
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
}  // namespace nurbify

template <>
struct std::less<nurbify::Candidate> {
  bool operator()(const nurbify::Candidate& a, const nurbify::Candidate& b) const {
    if (a.first != b.first || a.second == b.second) return a.first < b.first;
    const std::size_t first = nurbify::number_of(a.second);
    return first < nurbify::number_of(b.second);
  }
};

namespace nurbify {

std::vector<Triangle> connect_points(const Scan& cloud, const std::vector<double>& reach) {
  if (cloud.points.size() < 4) return {};
  // Points in one plane, or on one sphere or grid, have no definite Delaunay tetrahedra until they are shaken a little.
  std::vector<std::pair<Kernel::Point_3, std::size_t>> points;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const Vec3 shake(random_unit(i, 1) - 0.5, random_unit(i, 2) - 0.5, random_unit(i, 3) - 0.5);
    const Vec3 point = cloud.points[i] - cloud.points[0] + 1e-4 * reach[i] * shake;
    points.emplace_back(Kernel::Point_3(point.x(), point.y(), point.z()), i);
  }
  Tetrahedra tetrahedra(points.begin(), points.end());
  if (tetrahedra.dimension() < 3) return {};
  CGAL::Advancing_front_surface_reconstruction<Tetrahedra, Priority> front(tetrahedra, {&cloud, &reach});
  edge_numbers.clear();
  front.run();
  edge_numbers = {};
  std::vector<std::array<std::size_t, 3>> facets;
  CGAL::write_triple_indices(std::back_inserter(facets), front);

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
