// Non-manifold edges and vertices are cut apart, as in Gueziec et al. 2001, "Cutting and stitching".
#include "clean/repair.h"

#include "clean/holes/fill_holes.h"
#include "clean/stitch.h"
#include "clean/wedges.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/topology.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

// Of the diagonal: what rounding to six digits leaves between two copies of a point.
constexpr double widest_crack = 1e-5;

bool runs_with_twin(const HalfEdgeMesh& mesh, int h) {
  return mesh.twins[h] >= 0 && tail(mesh, mesh.twins[h]) == tail(mesh, h);
}

int count_disagreements(const HalfEdgeMesh& mesh) {
  int count = 0;
  for (int h = 0; h < mesh.twins.size(); ++h) count += runs_with_twin(mesh, h);
  return count;
}

// Joins border vertices that differ by rounding, and the ends of edges with no length. Closed bodies that touch stay
// apart.
std::size_t weld(HalfEdgeMesh& mesh) {
  DisjointSets same(static_cast<int>(mesh.points.size()));
  std::size_t welded = 0;
  std::vector<double> lengths;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.points[tail(mesh, h)] == mesh.points[head(mesh, h)]) welded += same.join(tail(mesh, h), head(mesh, h));
    if (mesh.twins[h] == on_border) lengths.push_back(edge_length(mesh, h));
  }
  const std::vector<int> border = list_border_vertices(mesh);
  if (!border.empty()) {
    const std::vector<Vec3> points = pick(mesh.points, border);
    const PointIndex index(points);
    const double reach = std::min(widest_crack * diagonal(mesh), 0.005 * median(lengths)) + 1e-150;
    std::vector<Neighbour> found;
    for (const int vertex : border) {
      if (same.root(vertex) != vertex) continue;
      index.within(mesh.points[vertex], reach, found);
      for (const Neighbour& neighbour : found) welded += same.join(vertex, border[neighbour.index]);
    }
  }
  if (welded == 0) return 0;
  for (Triangle& triangle : mesh.triangles)
    for (int& vertex : triangle) vertex = same.root(vertex);
  mesh.reconnect();
  return welded;
}

// A repeated triangle shares its first edge with its copy, so few need be compared.
void drop_repeats(HalfEdgeMesh& mesh, Tally& tally) {
  std::vector<char> doomed(mesh.triangles.size());
  std::vector<std::pair<Triangle, int>> keys;
  for (int t = 0; t < doomed.size(); ++t) {
    const auto& [a, b, c] = mesh.triangles[t];
    const int twin = mesh.twins[3L * t];
    doomed[t] = a == b || b == c || c == a;
    if (!doomed[t] && (twin == non_manifold || (twin >= 0 && mesh.apex(twin) == c)))
      std::ranges::sort(keys.emplace_back(mesh.triangles[t], t).first);
  }
  const std::size_t degenerate = std::ranges::count(doomed, true);
  std::ranges::sort(keys);
  for (std::size_t i = 1; i < keys.size(); ++i) doomed[keys[i].second] = keys[i].first == keys[i - 1].first;
  const std::size_t all = std::ranges::count(doomed, true);
  tally.add(Tally::degenerate_triangles, degenerate);
  tally.add(Tally::duplicate_triangles, all - degenerate);
  if (all > 0) remove_triangles(mesh, doomed);
}

// Two triangles on the same three vertices have all their edges in common.
bool has_pillow(const HalfEdgeMesh& mesh) {
  for (int h = 0; h < mesh.twins.size(); h += 3)
    if (mesh.twins[h] >= 0 && mesh.twins[h + 1] >= 0 && mesh.twins[h] / 3 == mesh.twins[h + 1] / 3) return true;
  return false;
}

// Where no orientation is consistent, the one that leaves less to cut is taken: the file's, or the one that spread.
void orient(HalfEdgeMesh& mesh, Tally& tally) {
  const int before = count_disagreements(mesh);
  if (before == 0) return;
  std::vector<Triangle> given = mesh.triangles;
  if (!orient_consistently(mesh) && count_disagreements(mesh) >= before) {
    mesh.triangles = given;
    mesh.reconnect();
  }
  for (std::size_t t = 0; t < given.size(); ++t) tally.add(Tally::turned_triangles, given[t] != mesh.triangles[t]);
}

void split_fans(HalfEdgeMesh& mesh, double nudge, std::vector<int>& origins, Tally& tally) {
  DisjointSets fans(static_cast<int>(mesh.twins.size()));  // of corners, each named by the half-edge that leaves it
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] >= 0 && !runs_with_twin(mesh, h)) fans.join(h, next_half_edge(mesh.twins[h]));

  std::vector<int> fan_counts(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) {
    int& vertex = mesh.triangles[h / 3][h % 3];
    if (fans.root(h) != h) {
      vertex = tail(mesh, fans.root(h));
    } else if (const int count = ++fan_counts[vertex]; count > 1) {
      tally.add(Tally::split_vertices, count == 2);
      const Vec3 inward = (mesh.points[head(mesh, h)] + mesh.points[mesh.apex(h)]) / 2;
      mesh.points.push_back((1 - nudge) * mesh.points[vertex] + nudge * inward);
      origins.push_back(origins[vertex]);
      vertex = static_cast<int>(mesh.points.size()) - 1;
    }
  }
  if (mesh.points.size() > fan_counts.size()) mesh.reconnect();
}

// A triangle with its corners on a line goes when its longest edge is flipped.
void flip_flat_triangles(HalfEdgeMesh& mesh, Tally& tally) {
  std::vector<char> is_flat(mesh.triangles.size());
  parallel_for(is_flat.size(), [&](int t) {
    is_flat[t] = !(area_vector(mesh, mesh.triangles[t]).norm() > 1e-10 * square(longest_edge(mesh, t)));
  });
  std::vector<int> long_edges;
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    if (!is_flat[t]) continue;
    const double longest = longest_edge(mesh, t);
    const bool is_second = edge_length(mesh, 3 * t + 1) == longest, is_third = edge_length(mesh, 3 * t + 2) == longest;
    long_edges.push_back(3 * t + (is_third ? 2 : is_second));
  }
  if (long_edges.empty()) return;
  std::vector<char> touched(mesh.points.size());
  for (const int h : long_edges) {
    if (mesh.twins[h] < 0) continue;
    const int a = tail(mesh, h), b = head(mesh, h), c = mesh.apex(h), d = mesh.apex(mesh.twins[h]);
    const auto has_d = [&](int out) { return std::ranges::count(mesh.triangles[out / 3], d) > 0; };
    if (touched[a] || touched[b] || touched[c] || touched[d] || std::ranges::any_of(mesh.leaving(c), has_d)) continue;
    touched[a] = touched[b] = touched[c] = touched[d] = true;
    mesh.triangles[h / 3] = {a, d, c};
    mesh.triangles[mesh.twins[h] / 3] = {b, c, d};
    tally.add(Tally::degenerate_triangles);
  }
  mesh.reconnect();
}

std::size_t drop_unused_vertices(HalfEdgeMesh& mesh) {
  std::vector<char> used(mesh.points.size());
  for (const auto& [a, b, c] : mesh.triangles) used[a] = used[b] = used[c] = true;
  const std::size_t unused = std::ranges::count(used, false);
  if (unused > 0) mesh = without_unused_vertices(mesh);
  return unused;
}

}  // namespace

void repair_mesh(HalfEdgeMesh& mesh, Tally& tally, Vertices vertices) {
  constexpr std::size_t longest_slit = 16;
  tally.add(Tally::unused_vertices, drop_unused_vertices(mesh));
  // Repeats go before welding, as they hide borders, and again after it, as it makes them.
  const bool is_faulty = !is_oriented_manifold(mesh) || has_pillow(mesh);
  if (is_faulty) drop_repeats(mesh, tally);
  const std::size_t welded = weld(mesh);
  tally.add(Tally::welded_vertices, welded);
  const std::size_t stitched = stitch_t_junctions(mesh, widest_crack * diagonal(mesh));
  tally.add(Tally::t_junctions, stitched);
  if (welded + stitched > 0 || is_faulty) {
    drop_repeats(mesh, tally);
    std::vector<bool> was_border = border_vertices(mesh);
    const std::vector<int> origins = make_manifold(mesh, tally, vertices);
    was_border.resize(origins.size());
    std::vector<Loop> slits = border_loops(mesh);
    std::erase_if(slits, [&](const Loop& loop) {
      return loop.size() > longest_slit || std::ranges::any_of(loop, [&](int v) { return was_border[origins[v]]; });
    });
    Tally unreported;
    fill_holes(mesh, slits, unreported);
    drop_unused_vertices(mesh);
  }
  flip_flat_triangles(mesh, tally);
}

std::vector<int> make_manifold(HalfEdgeMesh& mesh, Tally& tally, Vertices vertices) {
  const double nudge = vertices == Vertices::exact ? 1e-9 : 0.05;
  orient(mesh, tally);
  if (vertices == Vertices::exact) part_wedges(mesh, nudge);
  std::vector<int> origins(mesh.points.size());
  std::iota(origins.begin(), origins.end(), 0);
  while (true) {
    split_fans(mesh, nudge, origins, tally);
    // Splitting leaves an edge as it was where its triangles hang together round both of its ends.
    std::vector<char> doomed(mesh.triangles.size());
    for (int h = 0; h < mesh.twins.size(); ++h)
      if (mesh.twins[h] == non_manifold || runs_with_twin(mesh, h)) doomed[h / 3] = true;
    const std::size_t count = std::ranges::count(doomed, true);
    if (count == 0) return origins;
    tally.add(Tally::tangled_triangles, count);
    remove_triangles(mesh, doomed);
  }
}

void remove_triangles(HalfEdgeMesh& mesh, const std::vector<char>& doomed) {
  std::size_t kept = 0;
  for (std::size_t t = 0; t < doomed.size(); ++t)
    if (!doomed[t]) mesh.triangles[kept++] = mesh.triangles[t];
  mesh.triangles.resize(kept);
  mesh.reconnect();
}

}  // namespace nurbify
