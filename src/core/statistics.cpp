#include "core/statistics.h"

#include <algorithm>

namespace nurbify {

double quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto rank = std::min(std::ssize(values) - 1, static_cast<std::ptrdiff_t>(share * values.size()));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

}  // namespace nurbify
