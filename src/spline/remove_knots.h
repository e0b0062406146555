#pragma once

#include "nurbify/nurbs.h"

namespace nurbify {

template <class Spline>
struct Reduced {
  Spline spline;
  double error = 0;  ///< no point is farther than this from the old spline's point of the same parameter
};

/// Removes as many knots as it can find without moving any point by more than `tolerance`. The domain stays, and so do
/// an open curve's ends and an open surface's corners. The time is quadratic in the number of knots.
template <class Point>
Reduced<Curve<Point>> remove_knots(const Curve<Point>& curve, double tolerance);
Reduced<Surface> remove_knots(const Surface& surface, double tolerance);

}  // namespace nurbify
