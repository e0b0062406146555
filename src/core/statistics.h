#pragma once

#include <vector>

namespace nurbify {

/// The value that the given share of `values` lies below; 0 if there are none.
double quantile(std::vector<double> values, double share);

inline double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

}  // namespace nurbify
