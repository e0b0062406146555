#include "mesh/half_edge_mesh.h"

#include <memory>
#include <numeric>

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr std::size_t many_triangles = 20000;  // worth a second thread
constexpr std::size_t few_edges = 24;          // at a vertex: comparing all pairs is quicker than sorting them

}  // namespace

std::vector<int> find_twins(const Scan& mesh) {
  struct Edge {
    int higher, half_edge;
  };
  std::vector<int> first(mesh.points.size() + 2, 0);
  for (const auto& [a, b, c] : mesh.triangles)
    ++first[std::min(a, b) + 2], ++first[std::min(b, c) + 2], ++first[std::min(c, a) + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  const auto edges = std::make_unique_for_overwrite<Edge[]>(first.back());  // grouped by the lower vertex
  int h = 0;
  const auto add = [&](int from, int to) { edges[first[std::min(from, to) + 1]++] = {std::max(from, to), h++}; };
  for (const auto& [a, b, c] : mesh.triangles) add(a, b), add(b, c), add(c, a);

  std::vector<int> twins(h);
  parallel_for(mesh.points.size(), [&](int vertex) {
    const std::span<Edge> group(edges.get() + first[vertex], edges.get() + first[vertex + 1]);
    const bool is_sorted = group.size() > few_edges;
    if (is_sorted) std::ranges::sort(group, {}, &Edge::higher);
    for (std::size_t i = 0; i < group.size(); ++i) {
      // Once sorted, the two on each side of an edge tell all.
      const std::size_t begin = is_sorted && i > 2 ? i - 2 : 0,
                        end = is_sorted ? std::min(i + 3, group.size()) : group.size();
      int alike = 0;
      unsigned sum = 0;
      for (std::size_t j = begin; j < end; ++j) {
        const bool is_alike = group[j].higher == group[i].higher;
        alike += is_alike;
        sum += is_alike * static_cast<unsigned>(group[j].half_edge);
      }
      const int own = group[i].half_edge;
      twins[own] = alike > 2 || group[i].higher == vertex ? non_manifold
                   : alike == 2                           ? static_cast<int>(sum - own)
                                                          : on_border;
    }
  });
  return twins;
}

void HalfEdgeMesh::reconnect() {
  const auto link_stars = [&] {
    first_leaving_.assign(points.size(), -1);
    next_leaving_.resize(3 * triangles.size());
    for (int h = static_cast<int>(next_leaving_.size()) - 1; h >= 0; --h)
      next_leaving_[h] = std::exchange(first_leaving_[tail(*this, h)], h);
  };
  const auto link_twins = [&] { twins = triangles.empty() ? std::vector<int>() : find_twins(*this); };
  if (triangles.size() > many_triangles) return in_parallel(link_twins, link_stars);
  link_twins();
  link_stars();
}

int HalfEdgeMesh::find_half_edge(int a, int b) const {
  for (const int h : leaving(a))
    if (head(*this, h) == b) return h;
  return -1;
}

void HalfEdgeMesh::drop_stars() {
  first_leaving_ = std::vector<int>();
  next_leaving_ = std::vector<int>();
}

int HalfEdgeMesh::split_edge(int half_edge) {
  const int middle = static_cast<int>(points.size()), twin = twins[half_edge];
  points.emplace_back(Vec3((points[tail(*this, half_edge)] + points[head(*this, half_edge)]) / 2));
  if (!first_leaving_.empty()) first_leaving_.push_back(-1);
  const int second_half = split_triangle(half_edge, middle);
  if (twin >= 0) {
    join(half_edge, split_triangle(twin, middle));
    join(second_half, twin);
  }
  return middle;
}

void HalfEdgeMesh::flip_edge(int half_edge) {
  drop_stars();
  const int twin = twins[half_edge], next = next_half_edge(half_edge), twin_next = next_half_edge(twin);
  const int beyond = twins[next], twin_beyond = twins[twin_next];
  triangles[half_edge / 3][next % 3] = apex(twin);
  triangles[twin / 3][twin_next % 3] = apex(half_edge);
  join(half_edge, twin_beyond);
  join(twin, beyond);
  join(next, twin_next);
}

void HalfEdgeMesh::join(int half_edge, int twin) {
  twins[half_edge] = twin;
  if (twin >= 0) twins[twin] = half_edge;
}

// The triangle (a, b, c) keeps (a, middle, c), and (middle, b, c) is new. Returns the half-edge from middle to b.
int HalfEdgeMesh::split_triangle(int half_edge, int middle) {
  const int next = next_half_edge(half_edge), added = static_cast<int>(twins.size());
  const int b = head(*this, half_edge), c = apex(half_edge);
  triangles.push_back({middle, b, c});
  triangles[half_edge / 3][next % 3] = middle;
  twins.resize(twins.size() + 3, on_border);
  join(added + 1, twins[next]);
  join(added + 2, next);
  if (first_leaving_.empty()) return added;

  next_leaving_.resize(twins.size(), -1);
  link_to(b, next) = added + 1;
  next_leaving_[added + 1] = std::exchange(next_leaving_[next], added);
  link_to(middle, -1) = next;
  link_to(c, -1) = added + 2;
  return added;
}

// The entry of the vertex's list that holds the half-edge; for -1, the end of the list.
int& HalfEdgeMesh::link_to(int vertex, int half_edge) {
  int* link = &first_leaving_[vertex];
  while (*link != half_edge) link = &next_leaving_[*link];
  return *link;
}

void flip(HalfEdgeMesh& mesh) {
  flip(static_cast<Scan&>(mesh));
  mesh.reconnect();
}

}  // namespace nurbify
