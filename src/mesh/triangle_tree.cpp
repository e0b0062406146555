// Nodes are split at the median of their longest axis, and searched nearer child first.
#include "mesh/triangle_tree.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace nurbify {
namespace {

constexpr int leaf_size = 4;
constexpr double infinity = std::numeric_limits<double>::infinity();

// The barycentric weights of the triangle's nearest point: the foot in its plane, or else a point of a side.
Vec3 nearest_weights(const TriangleTree::Corners& corners, const Vec3& point) {
  const Vec3 first = corners[1] - corners[0], second = corners[2] - corners[0], offset = point - corners[0];
  const Vec3 normal = first.cross(second);
  if (const double area = normal.squaredNorm(); area > 1e-20 * first.squaredNorm() * second.squaredNorm()) {
    const double s = offset.cross(second).dot(normal) / area, t = first.cross(offset).dot(normal) / area;
    if (s >= 0 && t >= 0 && s + t <= 1) return {1 - s - t, s, t};
  }
  Vec3 weights = Vec3::UnitX();
  double nearest = infinity;
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = corners[(k + 1) % 3] - corners[k], to_point = point - corners[k];
    const double length = side.squaredNorm(), t = length > 0 ? std::clamp(to_point.dot(side) / length, 0.0, 1.0) : 0;
    if (const double squared = (to_point - t * side).squaredNorm(); squared < nearest) {
      nearest = squared;
      weights = (1 - t) * Vec3::Unit(k) + t * Vec3::Unit((k + 1) % 3);
    }
  }
  return weights;
}

double squared_distance(const Box3& box, const Vec3& point) {
  return (box.min() - point).cwiseMax(point - box.max()).cwiseMax(0).squaredNorm();
}

}  // namespace

TriangleTree::TriangleTree(const std::vector<Corners>& triangles) : order_(triangles.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::vector<Vec3> centres;
  for (const auto& [a, b, c] : triangles) centres.emplace_back((a + b + c) / 3);
  build(centres, triangles, 0, static_cast<int>(triangles.size()));
  for (const int i : order_) corners_.push_back(triangles[i]);
}

void TriangleTree::build(const std::vector<Vec3>& centres, const std::vector<Corners>& triangles, int begin, int end) {
  const std::size_t node = nodes_.size();
  nodes_.push_back({Box3(), begin, end});
  if (end - begin <= leaf_size) {
    for (int i = begin; i < end; ++i) nodes_[node].box.extend(bounding_box(triangles[order_[i]]));
    return;
  }
  Box3 spread;
  for (int i = begin; i < end; ++i) spread.extend(centres[order_[i]]);
  int axis = 0;
  spread.sizes().maxCoeff(&axis);
  const int middle = (begin + end) / 2;
  std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                   [&](int a, int b) { return centres[a][axis] < centres[b][axis]; });
  build(centres, triangles, begin, middle);
  const int second_child = nodes_[node].second_child = static_cast<int>(nodes_.size());
  build(centres, triangles, middle, end);
  nodes_[node].box = nodes_[node + 1].box.merged(nodes_[second_child].box);
}

void TriangleTree::find_nearest(const Vec3& point, double slack, std::vector<Hit>& hits) const {
  hits.clear();
  double reach = infinity;
  struct Pending {
    int node;
    double squared;
  } pending[64] = {{0, 0}};
  for (int count = 1; count > 0;) {
    const auto [index, squared] = pending[--count];
    if (squared > square(reach)) continue;
    const Node& node = nodes_[index];
    if (node.second_child > 0) {
      for (const int child : {index + 1, node.second_child})
        pending[count++] = {child, squared_distance(nodes_[child].box, point)};
      if (pending[count - 1].squared > pending[count - 2].squared) std::swap(pending[count - 1], pending[count - 2]);
      continue;
    }
    for (int i = node.begin; i < node.end; ++i) {
      const auto& [a, b, c] = corners_[i];
      const Vec3 weights = nearest_weights(corners_[i], point);
      const double distance = (point - a - weights[1] * (b - a) - weights[2] * (c - a)).norm();
      if (distance <= reach) hits.push_back({order_[i], distance, weights});
      reach = std::min(reach, distance + slack);
    }
  }
  std::erase_if(hits, [&](const Hit& hit) { return hit.distance > reach; });
  std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.distance, hit.triangle); });
}

}  // namespace nurbify
