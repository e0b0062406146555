#include "core/spatial_order.h"

#include <numeric>

#include "core/parallel.h"

namespace nurbify {

Box3 bounds_of_many(std::span<const Vec3> points) {
  constexpr std::size_t block = 1 << 16;
  std::vector<Box3> boxes(points.size() / block + 1);
  parallel_blocks(points.size(), block, [&](std::size_t begin, std::size_t end) {
    boxes[begin / block] = bounding_box(points.subspan(begin, end - begin));
  });
  for (const Box3& box : boxes) boxes[0].extend(box);
  return boxes[0];
}

std::vector<int> spatial_order(std::span<const Vec3> points) {
  const int bits = points.size() > 500000 ? 7 : 6, side = 1 << bits;
  std::vector<unsigned> spread(side);
  for (int i = 0; i < side; ++i)
    for (int bit = 0; bit < bits; ++bit) spread[i] |= (i >> bit & 1U) << 3 * bit;
  const Box3 box = bounds_of_many(points);
  const double scale = (side - 1e-6) / (box.sizes().maxCoeff() + 1e-300);
  std::vector<unsigned> keys(points.size());
  parallel_for(points.size(), [&](std::size_t i) {
    const Eigen::Vector3i cell = ((points[i] - box.min()) * scale).cast<int>();
    keys[i] = spread[cell.x()] | spread[cell.y()] << 1 | spread[cell.z()] << 2;
  });
  std::vector<int> first((1 << 3 * bits) + 1, 0), order(points.size());
  for (const unsigned key : keys) ++first[key + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (int i = 0; i < keys.size(); ++i) order[first[keys[i]]++] = i;
  return order;
}

}  // namespace nurbify
