// Cohen-Steiner and Da 2004, "A greedy Delaunay-based surface reconstruction algorithm". CGAL breaks its ties by
// address, which would make the mesh depend on the state of the heap, so here each such order is one of arrival.
#include "clean/connect_points.h"

#include <CGAL/Advancing_front_surface_reconstruction.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <optional>
#include <unordered_map>

#include "clean/two_colours.h"
#include "core/progress.h"
#include "core/random.h"
#include "mesh/topology.h"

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

void pulse_at_times() {
  thread_local unsigned calls = 0;
  if (++calls % 1024 == 0) pulse();
}

// CGAL takes the triangle with the least value next, and none with an infinite one.
struct Priority {
  const Scan* cloud;
  const std::vector<double>* reach;

  template <class Front, class CellHandle>
  double operator()(const Front& front, CellHandle& cell, const int& opposite) const {
    pulse_at_times();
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
namespace {

using Site = std::pair<Kernel::Point_3, std::size_t>;

// As CGAL inserts a range, but open to cancellation.
void insert_all(std::vector<Site>& sites, Tetrahedra& tetrahedra) {
  CGAL::spatial_sort(sites.begin(), sites.end(),
                     CGAL::Spatial_sort_traits_adapter_3<Kernel, CGAL::First_of_pair_property_map<Site>>());
  Tetrahedra::Vertex_handle last;
  for (const auto& [point, index] : sites) {
    pulse_at_times();
    last = tetrahedra.insert(point, last);
    last->info() = index;
  }
}

// The front can turn over at a sharp edge, or stall in a tangle, and leave slits that no filling closes. The boundary
// of a set of tetrahedra has neither fault. This finds the one that differs from the front's surface by the least area;
// nothing if the two differ much, as they do for an open scan.
std::optional<std::vector<Triangle>> nearest_closed_surface(const Tetrahedra& tetrahedra, const Scan& cloud) {
  // Beyond these shares of the area, the closed surface is another shape, and not the same one mended.
  constexpr double most_added_area = 0.06, most_dropped_area = 0.01;
  constexpr int outside = 0;
  std::vector<int> nodes;  // by time stamp
  int count = 1;
  for (const auto cell : tetrahedra.all_cell_handles()) {
    nodes.resize(std::max(nodes.size(), cell->time_stamp() + 1));
    nodes[cell->time_stamp()] = tetrahedra.is_infinite(cell) ? outside : count++;
  }
  std::vector<SignedLink> links;
  std::vector<Triangle> facets;  // each faces into its link's first cell
  for (const auto& [cell, opposite] : tetrahedra.finite_facets()) {
    pulse_at_times();
    Triangle& facet = facets.emplace_back();
    for (int k = 0; k < 3; ++k)
      facet[k] = static_cast<int>(cell->vertex(Tetrahedra::vertex_triple_index(opposite, k))->id());
    const auto other = cell->neighbor(opposite);
    const bool is_wall = cell->is_selected_facet(opposite) || other->is_selected_facet(other->index(cell));
    links.push_back(
        {nodes[cell->time_stamp()], nodes[other->time_stamp()], (is_wall ? -1 : 1) * area_vector(cloud, facet).norm()});
  }
  const std::vector<char> colours = two_colours(count, links);
  std::vector<Triangle> triangles;
  std::vector<char> is_kept(cloud.points.size());
  double walls = 0, added = 0, dropped = 0;
  for (std::size_t k = 0; k < links.size(); ++k) {
    const auto [a, b, weight] = links[k];
    walls += std::max(0.0, -weight);
    if (colours[a] == colours[b]) continue;
    added += std::max(0.0, weight);
    if (colours[a] != colours[outside]) std::swap(facets[k][0], facets[k][1]);
    for (const int vertex : triangles.emplace_back(facets[k])) is_kept[vertex] = true;
  }
  // Along a knife edge the same points are only joined another way, which loses nothing.
  for (std::size_t k = 0; k < links.size(); ++k)
    if (std::ranges::none_of(facets[k], [&](int vertex) { return is_kept[vertex]; }))
      dropped += std::max(0.0, -links[k].weight);
  if (added > most_added_area * walls || dropped > most_dropped_area * walls) return std::nullopt;
  return triangles;
}

}  // namespace

std::vector<Triangle> connect_points(const Scan& cloud, const std::vector<double>& reach) {
  if (cloud.points.size() < 4) return {};
  // Points in one plane, or on one sphere or grid, have no definite Delaunay tetrahedra until they are shaken a little.
  std::vector<Site> points;
  for (std::size_t i = 0; i < cloud.points.size(); ++i) {
    const Vec3 shake(random_unit(i, 1) - 0.5, random_unit(i, 2) - 0.5, random_unit(i, 3) - 0.5);
    const Vec3 point = cloud.points[i] - cloud.points[0] + 1e-4 * reach[i] * shake;
    points.emplace_back(Kernel::Point_3(point.x(), point.y(), point.z()), i);
  }
  Tetrahedra tetrahedra;
  insert_all(points, tetrahedra);
  if (tetrahedra.dimension() < 3) return {};
  CGAL::Advancing_front_surface_reconstruction<Tetrahedra, Priority> front(tetrahedra, {&cloud, &reach});
  edge_numbers.clear();
  front.run();
  edge_numbers = {};
  std::vector<std::array<std::size_t, 3>> facets;
  CGAL::write_triple_indices(std::back_inserter(facets), front);

  Scan mesh{cloud.points};
  for (const auto& [a, b, c] : facets)
    mesh.triangles.push_back({static_cast<int>(a), static_cast<int>(b), static_cast<int>(c)});
  if (!is_closed(mesh))
    if (auto closed = nearest_closed_surface(tetrahedra, cloud)) mesh.triangles = std::move(*closed);
  for (Triangle& triangle : mesh.triangles)
    std::rotate(triangle.begin(), std::ranges::min_element(triangle), triangle.end());
  std::ranges::sort(mesh.triangles);
  return std::move(mesh.triangles);
}

}  // namespace nurbify
