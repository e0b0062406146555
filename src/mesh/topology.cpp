#include "mesh/topology.h"

#include <algorithm>

#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace nurbify {

std::vector<bool> border_vertices(const HalfEdgeMesh& mesh) {
  std::vector<bool> marked(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] == on_border) marked[tail(mesh, h)] = marked[head(mesh, h)] = true;
  return marked;
}

std::vector<int> list_border_vertices(const HalfEdgeMesh& mesh) {
  const std::vector<bool> marked = border_vertices(mesh);
  std::vector<int> border;
  for (int vertex = 0; vertex < marked.size(); ++vertex)
    if (marked[vertex]) border.push_back(vertex);
  return border;
}

bool is_closed(const HalfEdgeMesh& mesh) { return std::ranges::count(mesh.twins, on_border) == 0; }

std::vector<std::vector<int>> border_loops(const HalfEdgeMesh& mesh) {
  std::vector<std::vector<int>> loops;
  std::vector<bool> seen(mesh.twins.size());
  for (int start = 0; start < mesh.twins.size(); ++start) {
    if (mesh.twins[start] >= 0 || seen[start]) continue;
    std::vector<int>& loop = loops.emplace_back();
    for (int h = start; !seen[h];) {
      seen[h] = true;
      loop.push_back(tail(mesh, h));
      for (h = next_half_edge(h); mesh.twins[h] >= 0;) h = next_half_edge(mesh.twins[h]);
    }
  }
  return loops;
}

std::vector<int> first_spokes(const HalfEdgeMesh& mesh) {
  std::vector<int> first(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) first[tail(mesh, h)] = h;
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] < 0) first[tail(mesh, h)] = h;
  return first;
}

bool is_oriented_manifold(const HalfEdgeMesh& mesh) {
  const auto is_faulty = [&](int vertex) {
    int triangles = 0, start = -1;
    for (const int h : mesh.leaving(vertex)) {
      const int twin = mesh.twins[h];
      if (twin == non_manifold || (twin >= 0 && tail(mesh, twin) == vertex)) return true;
      if (++triangles == 1 || twin == on_border) start = h;
    }
    for (int h = start; triangles > 1; --triangles) {
      h = mesh.twins[previous_half_edge(h)];
      if (h < 0 || h == start) return true;
    }
    return false;
  };
  return parallel_sum(mesh.points.size(), 0, is_faulty) == 0;
}

MeshFaults find_non_manifold(const HalfEdgeMesh& mesh) {
  MeshFaults faults;
  std::vector<std::pair<int, int>> bad_edges;
  std::vector<bool> counted(mesh.points.size());
  DisjointSets fans(static_cast<int>(mesh.twins.size()));  // of corners, each named by the half-edge that leaves it
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int from = tail(mesh, h), to = head(mesh, h), twin = mesh.twins[h];
    if (twin == non_manifold) {
      bad_edges.emplace_back(std::min(from, to), std::max(from, to));
      counted[from] = counted[to] = true;
      faults.example = (mesh.points[from] + mesh.points[to]) / 2;
    } else if (twin >= 0) {
      const bool opposed = tail(mesh, twin) == to;
      fans.join(h, opposed ? next_half_edge(twin) : twin);
      fans.join(next_half_edge(h), opposed ? twin : next_half_edge(twin));
    }
  }
  std::sort(bad_edges.begin(), bad_edges.end());
  faults.edges = static_cast<int>(std::unique(bad_edges.begin(), bad_edges.end()) - bad_edges.begin());

  std::vector<bool> has_fan(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int vertex = tail(mesh, h);
    if (fans.root(h) != h || counted[vertex]) continue;
    if (has_fan[vertex]) {
      if (!faults.any()) faults.example = mesh.points[vertex];
      ++faults.vertices;
      counted[vertex] = true;
    }
    has_fan[vertex] = true;
  }
  return faults;
}

bool orient_consistently(HalfEdgeMesh& mesh) {
  std::vector<signed char> sign(mesh.triangles.size(), 0);
  bool orientable = true;
  for (int seed = 0; seed < sign.size(); ++seed) {
    if (sign[seed] != 0) continue;
    std::vector<int> body{seed};
    sign[seed] = 1;
    int vote = 0;
    for (std::size_t i = 0; i < body.size(); ++i) {
      const int triangle = body[i];
      vote += sign[triangle];
      for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
        if (mesh.twins[h] < 0) continue;
        const int other = mesh.twins[h] / 3;
        const int wanted = tail(mesh, mesh.twins[h]) == head(mesh, h) ? sign[triangle] : -sign[triangle];
        if (sign[other] == 0) {
          sign[other] = static_cast<signed char>(wanted);
          body.push_back(other);
        }
        orientable = orientable && sign[other] == wanted;
      }
    }
    if (vote < 0)
      for (const int triangle : body) sign[triangle] = static_cast<signed char>(-sign[triangle]);
  }
  for (std::size_t t = 0; t < sign.size(); ++t)
    if (sign[t] < 0) std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
  if (std::ranges::count(sign, -1) > 0) mesh.reconnect();
  return orientable;
}

int euler_number(const HalfEdgeMesh& mesh) {
  const auto edges = (std::ssize(mesh.twins) + std::count(mesh.twins.begin(), mesh.twins.end(), on_border)) / 2;
  return static_cast<int>(std::ssize(mesh.points) - edges + std::ssize(mesh.triangles));
}

int handle_count(const HalfEdgeMesh& mesh) {
  return (2 - euler_number(mesh) - static_cast<int>(border_loops(mesh).size())) / 2;
}

std::vector<HalfEdgeMesh> connected_bodies(HalfEdgeMesh mesh) {
  std::vector<HalfEdgeMesh> bodies;
  const DisjointSets::Labels body_of = bodies_of_vertices(mesh);
  if (body_of.count == 1 && !mesh.triangles.empty()) {
    bodies.emplace_back(std::move(mesh)).normals = {};
    return bodies;
  }
  for (Scan& body : split_bodies(std::exchange(mesh, {}), body_of)) bodies.emplace_back(std::move(body));
  return bodies;
}

}  // namespace nurbify
