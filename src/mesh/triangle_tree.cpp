// Nodes are split at the median of their longest axis, and searched nearer child first.
#include "mesh/triangle_tree.h"

#include <algorithm>
#include <limits>

#include "core/parallel.h"
#include "core/random.h"

namespace nurbify {
namespace {

constexpr int leaf_size = 6;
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

// By its plane, or a side's line in that plane. Unlike a box, those hug a long triangle however it is turned.
bool is_beyond(const TriangleTree::Corners& corners, const Vec3& point, double reach) {
  const Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  const double area = normal.squaredNorm(),
               room = 1.001 * square(reach) * area - square(normal.dot(point - corners[0]));
  if (!(area > 1e-12 * square((corners[1] - corners[0]).squaredNorm()))) return false;
  if (room < 0) return true;
  for (int k = 0; k < 3; ++k) {
    const Vec3 side = corners[(k + 1) % 3] - corners[k];
    if (const double out = (point - corners[k]).cross(side).dot(normal);
        out > 0 && square(out) > room * side.squaredNorm())
      return true;
  }
  return false;
}

// As std::nth_element, which mispredicts a branch for every other item.
template <class Item, class Key>
void select_rank(std::span<Item> items, std::size_t rank, const Key& key) {
  constexpr std::size_t few = 6;
  while (items.size() > few) {
    const auto draw = [&](int seed) {
      return key(items[static_cast<std::size_t>(random_unit(items.size(), seed) * static_cast<double>(items.size()))]);
    };
    const auto a = draw(0), b = draw(1), pivot = std::clamp(draw(2), std::min(a, b), std::max(a, b));
    std::size_t below = 0;
    for (Item& item : items) {
      const bool is_below = key(item) < pivot;
      std::swap(item, items[below]);
      below += is_below;
    }
    if (below == 0) break;  // many keys may be equal
    items = rank < below ? items.first(below) : items.subspan(below);
    if (rank >= below) rank -= below;
  }
  std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(rank), {}, key);
}

}  // namespace

struct TriangleTree::Item {
  Eigen::Vector3f centre;
  int triangle;
};

// All leaves are equally deep, so each subtree's nodes are known beforehand and can be built in parallel.
TriangleTree::TriangleTree(std::size_t count, const std::function<Corners(int)>& corners_of)
    : order_(count), corners_(count) {
  std::vector<Item> items(count);
  const Vec3 origin = count > 0 ? corners_of(0)[0] : Vec3::Zero();
  parallel_for(count, [&](int t) {
    const auto [a, b, c] = corners_of(t);
    items[t] = {((a + b + c) / 3 - origin).cast<float>(), t};
  });
  int leaves = 1;
  while (1UL * leaves * leaf_size < count) leaves *= 2;
  nodes_.resize(2 * leaves - 1);
  nodes_[0] = {Box3(), 0, static_cast<int>(count)};
  build(items, corners_of, 0, leaves);
}

TriangleTree::TriangleTree(const std::vector<Corners>& triangles)
    : TriangleTree(triangles.size(), [&](int t) { return triangles[t]; }) {}

TriangleTree::TriangleTree(const Scan& mesh)
    : TriangleTree(mesh.triangles.size(), [&](int t) {
        const auto& [a, b, c] = mesh.triangles[t];
        return Corners{mesh.points[a], mesh.points[b], mesh.points[c]};
      }) {}

void TriangleTree::build(std::vector<Item>& items, const std::function<Corners(int)>& corners_of, int index,
                         int leaves) {
  constexpr int fewest_parallel_leaves = 4096;
  Node& node = nodes_[index];
  if (leaves == 1) {
    for (int i = node.begin; i < node.end; ++i)
      node.box.extend(bounding_box(corners_[i] = corners_of(order_[i] = items[i].triangle)));
    return;
  }
  Eigen::AlignedBox3f spread;
  for (int i = node.begin, step = 1 + (node.end - node.begin) / 32; i < node.end; i += step)
    spread.extend(items[i].centre);
  int axis = 0;
  spread.sizes().maxCoeff(&axis);
  const int middle = (node.begin + node.end) / 2;
  select_rank(std::span(items).subspan(node.begin, node.end - node.begin), middle - node.begin,
              [axis](const Item& item) { return item.centre[axis]; });
  const std::array children{index + 1, node.second_child = index + leaves};
  nodes_[children[0]] = {Box3(), node.begin, middle};
  nodes_[children[1]] = {Box3(), middle, node.end};
  const auto build_child = [&](std::size_t k) { build(items, corners_of, children[k], leaves / 2); };
  if (leaves >= fewest_parallel_leaves) {
    parallel_for(2, build_child, 1);
  } else {
    build_child(0);
    build_child(1);
  }
  node.box = nodes_[children[0]].box.merged(nodes_[children[1]].box);
}

// Calls visit(hit) for the wanted triangles within `reach`, which it may shorten.
template <class IsWanted, class Visit>
void TriangleTree::search(const Vec3& point, const double& reach, const IsWanted& is_wanted, const Visit& visit) const {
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
      if (!is_wanted(order_[i]) || is_beyond(corners_[i], point, reach)) continue;
      const Vec3 weights = nearest_weights(corners_[i], point);
      const double distance = (point - a - weights[1] * (b - a) - weights[2] * (c - a)).norm();
      if (distance <= reach) visit(Hit{order_[i], distance, weights});
    }
  }
}

double TriangleTree::clearance(const Vec3& point, double reach, const std::function<bool(int)>& is_in_the_way) const {
  search(point, reach, is_in_the_way, [&](const Hit& hit) { reach = hit.distance; });
  return reach;
}

void TriangleTree::find_nearest(const Vec3& point, double slack, std::vector<Hit>& hits) const {
  hits.clear();
  double reach = infinity;
  const auto keep = [&](const Hit& hit) { reach = std::min(reach, hits.emplace_back(hit).distance + slack); };
  search(
      point, reach, [](int) { return true; }, keep);
  std::erase_if(hits, [&](const Hit& hit) { return hit.distance > reach; });
  std::ranges::sort(hits, {}, [](const Hit& hit) { return std::pair(hit.distance, hit.triangle); });
}

}  // namespace nurbify
