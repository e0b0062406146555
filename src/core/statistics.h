#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace nurbify {

/// The value that the given share of `values` lies below; 0 if there are none.
inline double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const std::size_t rank = std::min(values.size() - 1, static_cast<std::size_t>(share * values.size()));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

}  // namespace nurbify
