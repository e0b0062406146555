// Handles are found by homology. A spanning tree and a spanning tree of the dual leave two edges for each handle
// (Eppstein 2003). From those, every edge gets a signature, such that the signatures along a loop cancel exactly if the
// loop bounds a part of the surface. Short loops that do not are then sought only near the edges that have one.
#include "clean/surgery.h"

#include <bit>
#include <queue>
#include <unordered_map>

#include "clean/holes/fill_holes.h"
#include "clean/repair.h"
#include "core/disjoint_sets.h"
#include "core/random.h"
#include "core/sorting.h"
#include "mesh/crossings.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

using Signature = std::uint64_t;

// For each half-edge. Borders count as capped, so a loop round a hole cancels.
std::vector<Signature> edge_signatures(const HalfEdgeMesh& body) {
  // The dual tree is grown breadth first, so that the edges with a signature form short curves.
  std::vector<int> order{0}, entry(body.triangles.size(), -1);
  std::vector<char> in_tree(body.twins.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (int h = 3 * order[i]; h < 3 * order[i] + 3; ++h) {
      if (body.twins[h] < 3 || entry[body.twins[h] / 3] >= 0) continue;
      entry[body.twins[h] / 3] = body.twins[h];
      in_tree[h] = in_tree[body.twins[h]] = true;
      order.push_back(body.twins[h] / 3);
    }
  }
  DisjointSets reached(static_cast<int>(body.points.size()));
  for (int h = 0; h < body.twins.size(); ++h)
    if (body.twins[h] < 0) reached.join(tail(body, h), head(body, h));
  std::vector<Signature> signatures(body.twins.size());
  for (int h = 0; h < body.twins.size(); ++h)
    if (body.twins[h] > h && !in_tree[h] && !reached.join(tail(body, h), head(body, h)))
      signatures[h] = signatures[body.twins[h]] = std::bit_cast<Signature>(random_unit(h));
  for (std::size_t i = order.size() - 1; i > 0; --i) {
    const int h = entry[order[i]];
    signatures[h] = signatures[body.twins[h]] = signatures[next_half_edge(h)] ^ signatures[previous_half_edge(h)];
  }
  return signatures;
}

struct NonContractibleLoop {
  double length;
  std::vector<int> vertices;
};

// The shortest loop through `start` that does not cancel, by Dijkstra's search; no vertices if none is short enough.
NonContractibleLoop shortest_loop_through(const HalfEdgeMesh& body, const std::vector<Signature>& signatures, int start,
                                          double max_girth) {
  struct Visit {
    double distance;
    int from;
    Signature signature;
  };
  std::unordered_map<int, Visit> visits;
  std::priority_queue<std::tuple<double, int, int, Signature>> queue;  // minus the distance, the vertex, its visit
  queue.emplace(0, start, -1, 0);
  NonContractibleLoop best{max_girth};
  while (!queue.empty()) {
    const auto [closeness, vertex, from, signature] = queue.top();
    queue.pop();
    if (!visits.try_emplace(vertex, Visit{-closeness, from, signature}).second) continue;
    for (const int out : body.leaving(vertex)) {
      for (const int h : {out, previous_half_edge(out)}) {
        const int other = h == out ? head(body, h) : tail(body, h);
        const double distance = edge_length(body, h) - closeness;
        const auto seen = visits.find(other);
        if (seen == visits.end()) {
          if (2 * distance < best.length) queue.emplace(-distance, other, vertex, signature ^ signatures[h]);
        } else if (seen->second.signature != (signature ^ signatures[h]) &&
                   distance + seen->second.distance < best.length) {
          best = {distance + seen->second.distance};
          for (const int end : {vertex, other})
            for (int v = end; v >= 0; v = visits.at(v).from) best.vertices.push_back(v);
        }
      }
    }
  }
  return best;
}

void grow_by_ring(const HalfEdgeMesh& body, std::vector<char>& marked) {
  const std::vector<char> before = marked;
  for (const auto& [a, b, c] : body.triangles)
    if (before[a] || before[b] || before[c]) marked[a] = marked[b] = marked[c] = true;
}

// The vertices of short loops, the shortest first, one for each spot.
std::vector<char> mark_short_loops(const HalfEdgeMesh& body, double max_girth, std::span<const Vec3> only_near) {
  const std::vector<Signature> signatures = edge_signatures(body);
  std::vector<char> tried(body.points.size()), marked(body.points.size());
  const auto is_near = [&](std::span<const Vec3> spots, const Vec3& point) {
    return std::ranges::any_of(spots, [&](const Vec3& spot) { return (spot - point).norm() < max_girth / 2; });
  };
  std::vector<NonContractibleLoop> loops;
  for (int h = 0; h < body.twins.size(); ++h) {
    if (body.twins[h] < h || signatures[h] == 0 || std::exchange(tried[tail(body, h)], true)) continue;
    if (!only_near.empty() && !is_near(only_near, body.points[tail(body, h)])) continue;
    NonContractibleLoop loop = shortest_loop_through(body, signatures, tail(body, h), max_girth);
    if (!loop.vertices.empty()) loops.push_back(std::move(loop));
  }
  sort_by(loops, &NonContractibleLoop::length);
  std::vector<Vec3> spots;
  for (const NonContractibleLoop& loop : loops) {
    const Vec3& spot = body.points[loop.vertices[0]];
    if (is_near(spots, spot)) continue;
    spots.push_back(spot);
    for (const int vertex : loop.vertices) marked[vertex] = true;
  }
  return marked;
}

using Pairs = std::vector<std::pair<int, int>>;

// Marks the vertices of crossing triangles, spot by spot, unless the spot is large. Returns the number of spots marked.
int mark_small_crossings(const HalfEdgeMesh& body, const Pairs& pairs, std::vector<char>& marked) {
  constexpr double largest_spot = 0.06;  // of the body's diagonal: cutting out more would change its shape
  DisjointSets spots(static_cast<int>(body.points.size()));
  marked.assign(body.points.size(), false);
  for (const auto& [first, second] : pairs) {
    for (const int t : {first, second}) {
      for (const int vertex : body.triangles[t]) {
        spots.join(body.triangles[first][0], vertex);
        marked[vertex] = true;
      }
    }
  }
  std::unordered_map<int, Box3> boxes;
  for (int vertex = 0; vertex < marked.size(); ++vertex)
    if (marked[vertex]) boxes[spots.root(vertex)].extend(body.points[vertex]);
  const double limit = largest_spot * diagonal(body);
  std::erase_if(boxes, [&](const auto& spot) { return spot.second.diagonal().norm() > limit; });
  for (int vertex = 0; vertex < marked.size(); ++vertex)
    if (marked[vertex]) marked[vertex] = boxes.contains(spots.root(vertex));
  return static_cast<int>(boxes.size());
}

}  // namespace

bool cut_out(HalfEdgeMesh& body, const std::vector<char>& vertices) {
  constexpr double least_kept_area = 0.9;
  const std::vector<bool> was_border = border_vertices(body);

  HalfEdgeMesh cut = body;
  std::erase_if(cut.triangles, [&](const Triangle& t) { return vertices[t[0]] || vertices[t[1]] || vertices[t[2]]; });
  cut.reconnect();
  Tally unreported;
  const std::vector<int> origins = make_manifold(cut, unreported);
  std::vector<Loop> wounds = border_loops(cut);
  std::erase_if(wounds, [&](const Loop& loop) {
    return std::ranges::any_of(loop, [&](int vertex) { return was_border[origins[vertex]]; });
  });
  fill_holes(cut, wounds, unreported);
  std::vector<Scan> pieces = split_bodies(cut);
  if (pieces.empty() || surface_area(pieces[0]) < least_kept_area * surface_area(body)) return false;
  body = std::move(pieces[0]);
  return true;
}

void remove_small_handles(HalfEdgeMesh& body, double max_girth, Tally& tally, const Progress& progress,
                          std::span<const Vec3> spots) {
  constexpr int max_rounds = 12;
  const int at_first = handle_count(body);
  int left = at_first;
  for (int round = 0; round < max_rounds && left > 0; ++round) {
    progress.report("looking for tiny handles");
    const std::vector<char> marked = mark_short_loops(body, max_girth, spots);
    if (std::ranges::count(marked, true) == 0 || !cut_out(body, marked)) break;
    left = handle_count(body);
  }
  tally.add(Tally::handles, at_first - left);
}

std::size_t remove_small_crossings(HalfEdgeMesh& body, Tally& tally, const Progress& progress) {
  constexpr int max_rounds = 6;
  progress.report("looking for self-intersections");
  Pairs pairs = find_crossing_triangles(body);
  std::vector<char> marked;
  const int at_first = mark_small_crossings(body, pairs, marked);
  if (at_first == 0) return pairs.size();
  // A patch may cross in its turn, so later cuts are wider. The best state is kept.
  HalfEdgeMesh trial = body;
  std::size_t fewest = pairs.size();
  int left = at_first;
  for (int round = 0, spots = at_first; round < max_rounds && spots > 0; ++round) {
    progress.report("removing self-intersections");
    for (int ring = 0; ring < round / 2; ++ring) grow_by_ring(trial, marked);
    if (!cut_out(trial, marked)) break;
    pairs = find_crossing_triangles(trial);
    spots = mark_small_crossings(trial, pairs, marked);
    if (pairs.size() >= fewest) continue;
    fewest = pairs.size();
    left = std::min(spots, at_first - 1);
    body = trial;
  }
  tally.add(Tally::crossings, at_first - left);
  return fewest;
}

}  // namespace nurbify
