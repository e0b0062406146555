#include "core/sorting.h"

#include <algorithm>

namespace nurbify {

std::vector<int> order_of(const std::vector<double>& keys, Order order) {
  std::vector<std::pair<double, int>> ranked(keys.size());
  for (int i = 0; i < keys.size(); ++i) ranked[i] = {order == Order::rising ? keys[i] : -keys[i], i};
  std::ranges::stable_sort(ranked, {}, &std::pair<double, int>::first);
  std::vector<int> indices(keys.size());
  std::ranges::transform(ranked, indices.begin(), &std::pair<double, int>::second);
  return indices;
}

}  // namespace nurbify
