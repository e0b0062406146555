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
  Splitter(Scan& mesh, const SplitRule& rule)
      : mesh_(mesh), rule_(rule), twins_(find_twins(mesh)), border_(border_vertices(mesh, twins_)) {}

  void run() {
    for (int h = 0; h < twins_.size(); ++h)
      if (twins_[h] < h) offer(h);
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
  int apex(int h) const { return tail(mesh_, previous_half_edge(h)); }
  double length(int h) const { return rule_.length(tail(mesh_, h), head(mesh_, h)); }
  double limit(int h) const { return rule_.limit(tail(mesh_, h), head(mesh_, h)); }

  bool is_too_long(int h) const {
    return (border_[tail(mesh_, h)] && border_[head(mesh_, h)] && twins_[h] >= 0) || length(h) > limit(h);
  }

  void offer(int h) {
    if (is_too_long(h)) queue_.emplace(length(h), h, length(h));
  }

  void join(int h, int twin) {
    twins_[h] = twin;
    if (twin >= 0) twins_[twin] = h;
  }

  bool joins_flat_slivers(int h) const {
    if (twins_[h] < 0 || !rule_.flip_gap) return false;
    const Vec3 &from = mesh_.points[tail(mesh_, h)], along = edge_vector(mesh_, h);
    const Vec3 left = mesh_.points[apex(h)] - from, right = mesh_.points[apex(twins_[h])] - from;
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
      in = twins_[next_half_edge(in)];
    } while (in >= 0 && in != h);
    if (in == h) return false;
    for (in = h; tail(mesh_, in) != other; in = previous_half_edge(twins_[in]))
      if (twins_[in] < 0) return false;
    return true;
  }

  // Delaunay's test, which only a convex quadrilateral passes. As every flip shortens an edge, they come to an end.
  bool gains_by_flip(int h) const {
    const auto apex_angle = [&](int side) {
      return angle_between(edge_vector(mesh_, previous_half_edge(side)), -edge_vector(mesh_, next_half_edge(side)));
    };
    const int twin = twins_[h];
    return apex_angle(h) + apex_angle(twin) > pi && rule_.length(apex(h), apex(twin)) < 0.9 * length(h) &&
           apex(h) != apex(twin) && !leads_on_to(next_half_edge(h), apex(twin));
  }

  void flip(int h) {
    const int twin = twins_[h], next = next_half_edge(h), twin_next = next_half_edge(twin);
    const int beyond = twins_[next], twin_beyond = twins_[twin_next];
    mesh_.triangles[h / 3][next % 3] = apex(twin);
    mesh_.triangles[twin / 3][twin_next % 3] = apex(h);
    join(h, twin_beyond);
    join(twin, beyond);
    join(next, twin_next);
    for (const int changed : {h, twin, next, previous_half_edge(h), previous_half_edge(twin)}) offer(changed);
  }

  // The half-edge keeps its first half. Returns its second half, in a new triangle.
  int split_triangle(int h, int middle) {
    const int next = next_half_edge(h), added = static_cast<int>(twins_.size());
    mesh_.triangles.push_back({middle, head(mesh_, h), head(mesh_, next)});
    mesh_.triangles[h / 3][next % 3] = middle;
    twins_.resize(twins_.size() + 3, on_border);
    join(added + 1, twins_[next]);
    join(added + 2, next);
    for (const int changed : {h, added, added + 1, added + 2}) offer(changed);
    return added;
  }

  void split(int h) {
    const int middle = static_cast<int>(mesh_.points.size()), twin = twins_[h];
    rule_.add_middle(tail(mesh_, h), head(mesh_, h));
    border_.push_back(twin < 0);
    mesh_.points.emplace_back(Vec3((mesh_.points[tail(mesh_, h)] + mesh_.points[head(mesh_, h)]) / 2));
    const int second_half = split_triangle(h, middle);
    if (twin < 0) return;
    join(h, split_triangle(twin, middle));
    join(second_half, twin);
  }

  Scan& mesh_;
  const SplitRule& rule_;
  std::vector<int> twins_;
  std::vector<bool> border_;
  std::priority_queue<std::tuple<double, int, double>> queue_;  // rank, half-edge, and its length when it was offered
};

}  // namespace

void split_long_edges(Scan& mesh, const SplitRule& rule) { Splitter(mesh, rule).run(); }

void split_long_edges(Scan& mesh, std::vector<double>& sizes, double share, CreaseMap& creases) {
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
