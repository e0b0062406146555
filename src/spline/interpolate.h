// Cubic splines with two continuous derivatives, through given points or along a function.
#pragma once

#include <functional>
#include <vector>

#include "nurbify/nurbs.h"

namespace nurbify {

/// Through two points or more, at rising parameters. At each end it has the slope of the polynomial through the last
/// four.
template <class Point>
Curve<Point> interpolate(const std::vector<double>& parameters, const std::vector<Point>& points);

/// The same with given slopes at its two ends.
template <class Point>
Curve<Point> interpolate(const std::vector<double>& parameters, const std::vector<Point>& points,
                         const Point& first_slope, const Point& last_slope);

/// By chord lengths, on [0, 1]. After a zigzag that slope can stall or turn back, which would make a hook, so
/// such an end keeps to its chord.
Curve3 interpolate_course(std::vector<Vec3> points);

/// Interpolates `function` at `parameters`, and halves each span in whose middle gap(spline's point, function's point)
/// exceeds `accuracy`. It stops short where the function is not smooth, so the caller must measure the result.
template <class Point>
Curve<Point> interpolate_closely(const std::function<Point(double)>& function, std::vector<double> parameters,
                                 const std::function<double(const Point&, const Point&)>& gap, double accuracy);

}  // namespace nurbify
