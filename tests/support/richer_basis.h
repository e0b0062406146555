// The same curve or surface with more knots, or of a higher degree.
#pragma once

#include <span>

#include "spline/change_basis.h"
#include "spline/with_knots.h"

namespace nurbify {

/// The basis of one degree more that is just as smooth at every knot.
inline Knots elevated(const Knots& knots) {
  const std::vector<double> distinct = breakpoints(knots);
  return with_knots(knots, {distinct.begin() + !knots.periodic, distinct.end() - 1}, 1);
}

template <class Point>
Curve<Point> insert_knots(const Curve<Point>& curve, std::span<const double> added) {
  return change_basis(curve, with_knots(curve.knots, added));
}

inline Surface insert_knots(const Surface& surface, std::span<const double> added_u, std::span<const double> added_v) {
  return change_basis(surface, with_knots(surface.u, added_u), with_knots(surface.v, added_v));
}

template <class Point>
Curve<Point> elevate_degree(Curve<Point> curve, int degree) {
  while (curve.knots.degree < degree) curve = change_basis(curve, elevated(curve.knots));
  return curve;
}

inline Surface elevate_degree(Surface surface, int degree_u, int degree_v) {
  while (surface.u.degree < degree_u) surface = change_basis(surface, elevated(surface.u), surface.v);
  while (surface.v.degree < degree_v) surface = change_basis(surface, surface.u, elevated(surface.v));
  return surface;
}

}  // namespace nurbify
