// Randomness that depends on an index alone, so that it is the same in any order and on any number of threads.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace nurbify {

/// Uniform in [0, 1), by the SplitMix64 mixing function.
inline double random_unit(std::uint64_t index, std::uint64_t seed = 0) {
  std::uint64_t x = (index + 1) * 0x9e3779b97f4a7c15U + seed * 0xd1b54a32d192ed03U;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
  return static_cast<double>((x ^ (x >> 31)) >> 11) * 0x1p-53;
}

/// At most `wanted` indices below `count`, ascending: one at random from each of that many equal runs.
inline std::vector<int> random_subset(std::size_t count, std::size_t wanted, std::uint64_t seed = 0) {
  std::vector<int> chosen(std::min(count, wanted));
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const std::size_t first = i * count / chosen.size(), length = (i + 1) * count / chosen.size() - first;
    chosen[i] = static_cast<int>(first + static_cast<std::size_t>(random_unit(i, seed) * static_cast<double>(length)));
  }
  return chosen;
}

template <class T>
std::vector<T> pick(const std::vector<T>& items, const std::vector<int>& indices) {
  std::vector<T> picked;
  picked.reserve(indices.size());
  for (const int index : indices) picked.push_back(items[index]);
  return picked;
}

}  // namespace nurbify
