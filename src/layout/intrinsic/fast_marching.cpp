// Fast marching on triangles (Kimmel and Sethian 1998). Across a triangle the front is taken for a circle round the
// point that has the two known distances, which is exact on a plane.
#include "layout/intrinsic/fast_marching.h"

#include <queue>
#include <utility>

namespace nurbify {
namespace {

// The distance at corner c from those at a and b, or infinity if the front does not come through the side ab.
double across_triangle(double at_a, double at_b, double ab, double ac, double bc) {
  const auto apex = [&](double from_a, double from_b) {
    const double x = (square(from_a) - square(from_b) + square(ab)) / (2 * ab);
    return Vec2(x, std::sqrt(std::max(0.0, square(from_a) - square(x))));
  };
  if (at_a + at_b < ab || std::abs(at_a - at_b) > ab) return HUGE_VAL;
  const Vec2 source = apex(at_a, at_b), corner = apex(ac, bc);
  const double crossing = (source.x() * corner.y() + corner.x() * source.y()) / (source.y() + corner.y());
  return crossing >= 0 && crossing <= ab ? std::hypot(corner.x() - source.x(), corner.y() + source.y()) : HUGE_VAL;
}

}  // namespace

FastMarching::FastMarching(IntrinsicMesh mesh)
    : mesh_(std::move(mesh)), distances_(mesh_.points.size(), HUGE_VAL), done_(mesh_.points.size()) {}

int FastMarching::split(int half_edge) {
  mesh_.sizes.push_back((mesh_.sizes[tail(mesh_, half_edge)] + mesh_.sizes[head(mesh_, half_edge)]) / 2);
  distances_.push_back(HUGE_VAL);
  done_.push_back(false);
  std::vector<double>& lengths = mesh_.lengths;
  for (const int h : {half_edge, mesh_.twins[half_edge]}) {
    if (h < 0) continue;
    const int next = next_half_edge(h);
    const double half = lengths[h] / 2, far = lengths[next];
    const double median = std::sqrt(
        std::max(1e-6 * square(half), (square(far) + square(lengths[previous_half_edge(h)])) / 2 - square(half)));
    lengths.insert(lengths.end(), {half, far, median});
    lengths[h] = half;
    lengths[next] = median;
  }
  return mesh_.split_edge(half_edge);
}

const std::vector<int>& FastMarching::march(const std::vector<int>& sources, const Slowness& slowness, int goal) {
  for (const int vertex : touched_) {
    distances_[vertex] = HUGE_VAL;
    done_[vertex] = false;
  }
  touched_.clear();
  reached_.clear();
  using Entry = std::pair<double, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  const auto offer = [&](int vertex, double distance) {
    if (!(distance < distances_[vertex])) return;
    touched_.push_back(vertex);
    front.emplace(distances_[vertex] = distance, vertex);
  };
  for (const int source : sources) offer(source, 0);
  while (!front.empty() && (goal < 0 || !done_[goal])) {
    const auto [here, vertex] = front.top();
    front.pop();
    if (std::exchange(done_[vertex], true)) continue;
    reached_.push_back(vertex);
    for (const int h : mesh_.leaving(vertex)) {
      const double far_side = mesh_.lengths[next_half_edge(h)];
      const std::array corners{head(mesh_, h), head(mesh_, next_half_edge(h))};
      const std::array lengths{mesh_.lengths[h], mesh_.lengths[previous_half_edge(h)]};
      for (const int k : {0, 1}) {
        if (done_[corners[k]]) continue;
        const double cost = slowness(corners[k]);
        offer(corners[k], here + cost * lengths[k]);
        if (done_[corners[1 - k]] && std::isfinite(cost))
          offer(corners[k], std::max(here + 0.01 * cost * lengths[k],
                                     cost * across_triangle(here / cost, distances_[corners[1 - k]] / cost,
                                                            lengths[1 - k], lengths[k], far_side)));
      }
    }
  }
  return reached_;
}

std::vector<int> FastMarching::trace_back(int vertex) const {
  std::vector<int> path{vertex};
  while (distances_[vertex] > 0) {
    double steepest = 0;
    for (const int h : mesh_.leaving(path.back())) {
      for (const auto& [other, edge] :
           {std::pair(head(mesh_, h), h), std::pair(head(mesh_, next_half_edge(h)), previous_half_edge(h))}) {
        const double slope = (distances_[path.back()] - distance(other)) / mesh_.lengths[edge];
        if (slope > steepest) std::tie(steepest, vertex) = std::pair(slope, other);
      }
    }
    if (steepest == 0) throw ModelError("a geodesic could not be traced");
    path.push_back(vertex);
  }
  return path;
}

}  // namespace nurbify
