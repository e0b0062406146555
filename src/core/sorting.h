// Stable sorting by a number. Each key is worked out once, and the sort itself is compiled once.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

namespace nurbify {

enum class Order { rising, falling };

/// The indices of the keys in that order. Equal ones keep theirs.
std::vector<int> order_of(const std::vector<double>& keys, Order order = Order::rising);

/// The same for whole numbers, rising, in a time that grows with the largest one's digits.
std::vector<int> order_of_whole(const std::vector<std::uint64_t>& keys);

template <class Item, class Key>
void sort_by(std::vector<Item>& items, const Key& key, Order order = Order::rising) {
  std::vector<double> keys(items.size());
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = static_cast<double>(std::invoke(key, items[i]));
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const int i : order_of(keys, order)) sorted.emplace_back(std::move(items[i]));
  items = std::move(sorted);
}

}  // namespace nurbify
