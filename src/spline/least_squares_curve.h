// The two steps of fitting a curve at known parameters: the linear solve, and the choice of finer knots.
#pragma once

#include <functional>
#include <vector>

#include "nurbify/nurbs.h"

namespace nurbify {

/// The curve on `knots` that is nearest to each point at its parameter. An open one begins at the first point and ends
/// at the last, exactly. `smoothing` weighs the squared second differences of the control points, which decide those
/// that the points leave free. Throws ModelError if some are still free.
template <class Point>
Curve<Point> least_squares_curve(const std::vector<Point>& points, const std::vector<double>& parameters,
                                 const Knots& knots, double smoothing);

/// Halves each span longer than `finest` that holds a parameter i for which misses(i). False if there is none.
bool halve_spans_that_miss(std::vector<double>& breaks, const std::vector<double>& parameters, double finest,
                           const std::function<bool(std::size_t)>& misses);

}  // namespace nurbify
