#pragma once

#include <algorithm>
#include <span>

#include "spline/knots.h"

namespace nurbify {

/// The added knots must lie inside the domain, and leave no inner knot standing more than `degree` times.
inline Knots with_knots(const Knots& knots, std::span<const double> added, int raised_by = 0) {
  std::vector<double> breaks(knots.values.begin() + knots.degree, knots.values.end() - knots.degree);
  breaks.insert(breaks.end(), added.begin(), added.end());
  std::ranges::sort(breaks);
  return added.empty() && raised_by == 0 ? knots : knots_from_breaks(knots.degree + raised_by, breaks, knots.periodic);
}

}  // namespace nurbify
