// The nearest point of a curve.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "nurbify/nurbs.h"

namespace nurbify {

/// A parameter of a curve, and how far its point is from some other.
struct CurveFoot {
  double t;
  double distance;
};

/// Walks downhill from `t`, within [low, high], to a nearest point. offset_and_tangent(t) gives the pair of the target
/// less the curve's point, and the curve's derivative. It never ends farther away than it began.
template <class OffsetAndTangent>
CurveFoot descend(const OffsetAndTangent& offset_and_tangent, double t, double low, double high) {
  constexpr int most_steps = 40;
  auto [offset, tangent] = offset_and_tangent(t);
  // The second derivative of half the squared distance: first as Gauss-Newton takes it, then by secants.
  double stiffness = tangent.squaredNorm();
  for (int count = 0; count < most_steps && stiffness > 0; ++count) {
    const double slope = offset.dot(tangent), next = std::clamp(t + slope / stiffness, low, high);
    if ((next - t) * slope <= 1e-14 * offset.squaredNorm()) break;
    const auto [next_offset, next_tangent] = offset_and_tangent(next);
    if (next_offset.squaredNorm() >= offset.squaredNorm()) {
      stiffness = 3 * slope / (next - t);
      continue;
    }
    stiffness = std::max(stiffness / 4, (slope - next_offset.dot(next_tangent)) / (next - t));
    t = next;
    offset = next_offset;
    tangent = next_tangent;
  }
  return {t, offset.norm()};
}

/// descend() on a spline.
template <class Point>
CurveFoot nearby_foot(const Curve<Point>& curve, const Point& target, double t, double low, double high) {
  return descend(
      [&](double at) { return std::pair<Point, Point>(target - evaluate(curve, at), evaluate(curve, at, 1)); }, t, low,
      high);
}

/// The nearest point of the whole curve.
template <class Point>
CurveFoot closest_point(const Curve<Point>& curve, const Point& target);

}  // namespace nurbify
