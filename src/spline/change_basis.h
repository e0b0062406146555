// The same curve or surface in a richer basis: knot insertion, degree elevation and the cutting out of a part.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "spline/knots.h"

namespace nurbify {

/// The open basis on [start, end] with the same inner knots. A periodic basis gives any range, in any period.
Knots restricted(const Knots& knots, double start, double end);

/// The same curve, with the same parameter, in a basis that can hold it exactly: its own with more knots, with
/// one degree more and each knot once more, or restricted.
template <class Point>
Curve<Point> change_basis(const Curve<Point>& curve, const Knots& knots);
Surface change_basis(const Surface& surface, const Knots& u, const Knots& v);

/// The part from `start` to `end`, as an open curve.
template <class Point>
Curve<Point> subcurve(const Curve<Point>& curve, double start, double end) {
  return change_basis(curve, restricted(curve.knots, start, end));
}

/// An open curve run backwards over the same domain.
template <class Point>
Curve<Point> reversed(Curve<Point> curve) {
  const double start = curve.knots.start(), end = curve.knots.end();
  for (double& knot : curve.knots.values) knot = std::lerp(end, start, (knot - start) / (end - start));
  std::ranges::reverse(curve.knots.values);
  std::ranges::reverse(curve.points);
  std::ranges::reverse(curve.weights);
  return curve;
}

/// The curve along u on which v is `fixed` (direction 0), or along v on which u is (direction 1).
Curve3 isocurve(const Surface& surface, int direction, double fixed);

}  // namespace nurbify
