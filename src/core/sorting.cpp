#include "core/sorting.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace nurbify {

std::vector<int> order_of(const std::vector<double>& keys, Order order) {
  std::vector<std::pair<double, int>> ranked(keys.size());
  for (int i = 0; i < keys.size(); ++i) ranked[i] = {order == Order::rising ? keys[i] : -keys[i], i};
  std::ranges::stable_sort(ranked, {}, &std::pair<double, int>::first);
  std::vector<int> indices(keys.size());
  std::ranges::transform(ranked, indices.begin(), &std::pair<double, int>::second);
  return indices;
}

std::vector<int> order_of_whole(const std::vector<std::uint64_t>& keys) {
  constexpr int digit_bits = 11, digits = 1 << digit_bits;
  std::vector<int> order(keys.size()), next(keys.size());
  std::iota(order.begin(), order.end(), 0);
  const int bits = keys.empty() ? 0 : static_cast<int>(std::bit_width(std::ranges::max(keys)));
  for (int shift = 0; shift < bits; shift += digit_bits, order.swap(next)) {
    std::vector<int> first(digits + 1);
    for (const std::uint64_t key : keys) ++first[(key >> shift) % digits + 1];
    std::partial_sum(first.begin(), first.end(), first.begin());
    for (const int i : order) next[first[(keys[i] >> shift) % digits]++] = i;
  }
  return order;
}

}  // namespace nurbify
