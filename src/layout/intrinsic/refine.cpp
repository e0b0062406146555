// Bisection of the longest edge first, which makes no triangle much thinner than the one that it came from. That
// alone would cut a sliver into ever more slivers, so an edge between two that lie flat is flipped instead.
#include "layout/intrinsic/refine.h"

#include <queue>
#include <tuple>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {
namespace {

constexpr double sliver_height = 0.1;  // over its base
constexpr double flat_bend = radians(20);
constexpr double flat_gap = 1e-3;  // between the two diagonals, as a share of the longest edge allowed
// An edge that cannot be flipped yet waits, at this share of its length, for the slivers' other sides to be split.
constexpr double waiting_rank = 0.6;

class Splitter {
 public:
  Splitter(HalfEdgeMesh& mesh, const SplitRule& rule) : mesh_(mesh), rule_(rule), border_(border_vertices(mesh)) {}

  void run() {
    mesh_.drop_stars();
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (mesh_.twins[h] < h) offer(h);
    while (!queue_.empty()) {
      const auto [rank, h, queued_length] = queue_.top();
      queue_.pop();
      if (queued_length != length(h) || !is_too_long(h)) continue;
      const bool is_free = joins_flat_slivers(h);
      if (is_free && gains_by_flip(h)) {
        flip(h);
      } else if (is_free && rank == queued_length) {
        queue_.emplace(waiting_rank * rank, h, queued_length);
      } else {
        split(h);
      }
    }
  }

 private:
  int apex(int h) const { return mesh_.apex(h); }
  double length(int h) const { return rule_.length(tail(mesh_, h), head(mesh_, h)); }
  double limit(int h) const { return rule_.limit(tail(mesh_, h), head(mesh_, h)); }

  bool is_too_long(int h) const {
    return (border_[tail(mesh_, h)] && border_[head(mesh_, h)] && mesh_.twins[h] >= 0) || length(h) > limit(h);
  }

  void offer(int h) {
    if (is_too_long(h)) queue_.emplace(length(h), h, length(h));
  }

  bool joins_flat_slivers(int h) const {
    if (mesh_.twins[h] < 0 || !rule_.flip_gap) return false;
    const Vec3 &from = mesh_.points[tail(mesh_, h)], along = edge_vector(mesh_, h);
    const Vec3 left = mesh_.points[apex(h)] - from, right = mesh_.points[apex(mesh_.twins[h])] - from;
    const Vec3 left_normal = along.cross(left), right_normal = right.cross(along);
    return std::max(left_normal.norm(), right_normal.norm()) < sliver_height * along.squaredNorm() &&
           angle_between(left_normal, right_normal) < flat_bend &&
           std::abs(left_normal.dot(right)) <
               rule_.flip_gap(tail(mesh_, h), head(mesh_, h)) * (left_normal + right_normal).norm();
  }

  // Whether the head of `h` is joined to `other`.
  bool leads_on_to(int h, int other) const {
    int in = h;
    do {
      if (apex(in) == other) return true;
      in = mesh_.twins[next_half_edge(in)];
    } while (in >= 0 && in != h);
    if (in == h) return false;
    for (in = h; tail(mesh_, in) != other; in = previous_half_edge(mesh_.twins[in]))
      if (mesh_.twins[in] < 0) return false;
    return true;
  }

  // Delaunay's test, which only a convex quadrilateral passes. As every flip shortens an edge, they come to an end.
  bool gains_by_flip(int h) const {
    const auto apex_angle = [&](int side) {
      return angle_between(edge_vector(mesh_, previous_half_edge(side)), -edge_vector(mesh_, next_half_edge(side)));
    };
    const int twin = mesh_.twins[h];
    return apex_angle(h) + apex_angle(twin) > pi && rule_.length(apex(h), apex(twin)) < 0.9 * length(h) &&
           apex(h) != apex(twin) && !leads_on_to(next_half_edge(h), apex(twin));
  }

  void flip(int h) {
    const int twin = mesh_.twins[h];
    mesh_.flip_edge(h);
    for (const int changed : {h, twin, next_half_edge(h), previous_half_edge(h), previous_half_edge(twin)})
      offer(changed);
  }

  void split(int h) {
    const int twin = mesh_.twins[h], first_added = static_cast<int>(mesh_.twins.size());
    rule_.add_middle(tail(mesh_, h), head(mesh_, h));
    border_.push_back(twin < 0);
    mesh_.split_edge(h);
    offer(h);
    if (twin >= 0) offer(twin);
    for (int added = first_added; added < mesh_.twins.size(); ++added) offer(added);
  }

  HalfEdgeMesh& mesh_;
  const SplitRule& rule_;
  std::vector<bool> border_;
  std::priority_queue<std::tuple<double, int, double>> queue_;  // rank, half-edge, and its length when it was offered
};

}  // namespace

void split_long_edges(HalfEdgeMesh& mesh, const SplitRule& rule) { Splitter(mesh, rule).run(); }

void split_long_edges(HalfEdgeMesh& mesh, std::vector<double>& sizes, double share, CreaseMap& creases) {
  std::vector<bool> on_crease(sizes.size());
  for (const auto& [edge, quads] : creases) on_crease[edge.first] = true;
  const auto length = [&](int a, int b) { return (mesh.points[a] - mesh.points[b]).norm(); };
  const auto longest = [&](int a, int b) { return share * (sizes[a] + sizes[b]) / 2; };
  const auto limit = [&](int a, int b) {
    return on_crease[a] && on_crease[b] && !creases.contains({a, b}) ? -1 : longest(a, b);
  };
  const auto add_middle = [&](int a, int b) {
    on_crease.push_back(creases.contains({a, b}));
    split_crease(creases, a, b, static_cast<int>(sizes.size()));
    sizes.push_back((sizes[a] + sizes[b]) / 2);
  };
  const auto flip_gap = [&](int a, int b) { return creases.contains({a, b}) ? 0 : flat_gap * longest(a, b); };
  split_long_edges(mesh, {length, limit, add_middle, flip_gap});
}

}  // namespace nurbify
