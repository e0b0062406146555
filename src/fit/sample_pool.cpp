#include "fit/sample_pool.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "core/sorting.h"

namespace nurbify {

SamplePool::SamplePool(std::vector<Sample> samples) : samples_(std::move(samples)) {
  std::vector<std::uint64_t> keys(samples_.size());
  parallel_for(samples_.size(), [&](std::size_t i) {
    const Eigen::Vector2i cell = (255.9 * samples_[i].home.uv).cast<int>();
    std::uint64_t key = samples_[i].home.face;
    for (int bit = 7; bit >= 0; --bit) key = key << 2 | (cell.x() >> bit & 1) << 1 | (cell.y() >> bit & 1);
    keys[i] = key;
  });
  order_ = order_of_whole(keys);
}

// Multiples of the golden ratio fill the unit interval evenly in every run of positions.
bool SamplePool::is_drawn(int position, double share) const {
  const double rank = 0.6180339887498949 * position;
  return rank - std::floor(rank) < share;
}

bool SamplePool::draw(std::size_t wanted, std::vector<Sample>& active) {
  double share = static_cast<double>(wanted) / static_cast<double>(order_.size());
  if (share > 0.65) share = 1;
  if (is_drained() || (share < 1 && share < 1.3 * share_)) return false;
  std::vector<Sample> grown;
  grown.reserve(static_cast<std::size_t>(share * static_cast<double>(order_.size())) + 16);
  auto old = active.begin();
  for (int position = 0; position < order_.size(); ++position) {
    if (is_drawn(position, share_)) {
      grown.push_back(*old++);
    } else if (is_drawn(position, share)) {
      Sample& sample = grown.emplace_back(samples_[order_[position]]);
      if (old == active.begin()) continue;
      const Sample& neighbour = old[-1];
      const Vec2 drift = neighbour.place.uv - neighbour.home.uv;
      if (neighbour.place.face == sample.home.face && (neighbour.home.uv - sample.home.uv).norm() < 0.05 &&
          drift.norm() < 0.3)
        sample.place.uv = (sample.home.uv + drift).cwiseMax(0).cwiseMin(1);
    }
  }
  active = std::move(grown);
  share_ = share;
  if (is_drained()) samples_ = {};
  return true;
}

}  // namespace nurbify
