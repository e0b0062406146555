// Least-squares curves through ordered points, in the plane or in space.
#pragma once

#include <vector>

#include "nurbify/nurbs.h"

namespace nurbify {

struct CurveFitOptions {
  int degree = 3;
  bool closed = false;     ///< a periodic curve; the first point need not be repeated at the end
  int control_points = 0;  ///< the exact number of distinct ones, above `degree`; 0 adds knots until `tolerance` holds
  double tolerance = 0;
  int corrections = 8;  ///< how often the points' parameters are moved to their feet, for each set of knots
};

template <class Point>
struct CurveFit {
  Curve<Point> curve;              ///< on [0, 1]; an open one runs exactly from the first point to the last
  std::vector<double> parameters;  ///< of the points, in rising order
  double error = 0;                ///< the largest distance of a point from the curve at its parameter
};

/// Throws InputError for impossible options, or points that are not finite or all the same.
template <class Point>
CurveFit<Point> fit_curve(const std::vector<Point>& points, const CurveFitOptions& options);

}  // namespace nurbify
