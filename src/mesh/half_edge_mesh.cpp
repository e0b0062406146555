#include "mesh/half_edge_mesh.h"

#include <numeric>

#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr std::size_t many_triangles = 20000;  // worth a second thread

}  // namespace

std::vector<int> find_twins(const Scan& mesh) {
  const int count = 3 * static_cast<int>(mesh.triangles.size());
  const auto low = [&](int h) { return std::min(tail(mesh, h), head(mesh, h)); };
  std::vector<int> first(mesh.points.size() + 2, 0);
  for (int h = 0; h < count; ++h) ++first[low(h) + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::pair<int, int>> edges(count);  // (higher vertex, half-edge), grouped by the lower vertex
  for (int h = 0; h < count; ++h) edges[first[low(h) + 1]++] = {std::max(tail(mesh, h), head(mesh, h)), h};

  std::vector<int> twins(count, on_border);
  parallel_for(mesh.points.size(), [&](int vertex) {
    const auto end = edges.begin() + first[vertex + 1];
    std::sort(edges.begin() + first[vertex], end);
    for (auto run = edges.begin() + first[vertex]; run != end;) {
      const auto stop = std::find_if(run, end, [&](const auto& edge) { return edge.first != run->first; });
      if (stop - run > 2 || run->first == vertex) {
        for (auto edge = run; edge != stop; ++edge) twins[edge->second] = non_manifold;
      } else if (stop - run == 2) {
        twins[run[0].second] = run[1].second;
        twins[run[1].second] = run[0].second;
      }
      run = stop;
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
