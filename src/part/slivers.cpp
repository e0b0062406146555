// A needle goes when its short edge collapses, and a cap when its long edge flips (Botsch and Kobbelt, "A robust
// procedure to eliminate degenerate faces from triangle meshes", 2001).
#include "part/slivers.h"

#include <set>

#include "mesh/topology.h"

namespace nurbify {
namespace {

double height_of(const Scan& mesh, const Triangle& triangle) {
  double longest = 1e-300;
  for (int k = 0; k < 3; ++k)
    longest = std::max(longest, (mesh.points[triangle[k]] - mesh.points[triangle[(k + 1) % 3]]).norm());
  return 2 * area_vector(mesh, triangle).norm() / longest;
}

// Each change leaves its vertices alone for the rest of the pass. False if there was none.
bool one_pass(HalfEdgeMesh& mesh, double width) {
  std::vector<int> slivers;
  for (int t = 0; t < mesh.triangles.size(); ++t)
    if (height_of(mesh, mesh.triangles[t]) < width) slivers.push_back(t);
  if (slivers.empty()) return false;
  const std::vector<bool> on_rim = border_vertices(mesh);
  const auto ring = [&](int vertex) {
    std::set<int> neighbours;
    for (const int h : mesh.leaving(vertex)) neighbours.insert({head(mesh, h), mesh.apex(h)});
    return neighbours;
  };
  std::vector<char> touched(mesh.points.size());
  const auto is_touched = [&](int vertex) { return touched[vertex]; };
  bool has_changed = false;
  for (const int t : slivers) {
    if (std::ranges::any_of(mesh.triangles[t], is_touched)) continue;
    const auto [shortest, longest] =
        std::ranges::minmax(std::array{3 * t, 3 * t + 1, 3 * t + 2}, {}, [&](int h) { return edge_length(mesh, h); });
    const bool is_needle = edge_length(mesh, shortest) < 2 * width;
    const int h = is_needle ? shortest : longest, a = tail(mesh, h), b = head(mesh, h), c = mesh.apex(h);
    if (mesh.twins[h] < 0) continue;
    const int d = mesh.apex(mesh.twins[h]);
    if (touched[d]) continue;
    if (is_needle) {
      const std::set<int> of_a = ring(a), of_b = ring(b);
      if (on_rim[a] || of_a.size() + of_b.size() < 7 ||
          std::ranges::count_if(of_a, [&](int v) { return of_b.contains(v); }) != 2)
        continue;
      for (const int vertex : of_a) touched[vertex] = true;
      for (const int out : mesh.leaving(a)) mesh.triangles[out / 3][out % 3] = b;
    } else {
      const Triangle first{a, d, c}, second{b, c, d};
      if (c == d || ring(c).contains(d) ||
          std::min(height_of(mesh, first), height_of(mesh, second)) <= height_of(mesh, mesh.triangles[t]))
        continue;
      mesh.triangles[t] = first;
      mesh.triangles[mesh.twins[h] / 3] = second;
    }
    touched[a] = touched[b] = touched[c] = touched[d] = true;
    has_changed = true;
  }
  std::erase_if(mesh.triangles, [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
  mesh.reconnect();
  return has_changed;
}

}  // namespace

void remove_slivers(HalfEdgeMesh& mesh, double width) {
  constexpr int most_passes = 20;
  for (int pass = 0; pass < most_passes; ++pass)
    if (!one_pass(mesh, width)) return;
}

}  // namespace nurbify
