// The same curve or surface with more knots, or of a higher degree.
#pragma once

#include <span>

#include "spline/change_basis.h"

namespace nurbify {

/// The added knots must lie inside the domain, and leave no inner knot standing more than `degree` times.
inline Knots with_knots(const Knots& knots, std::span<const double> added, int raised_by = 0) {
  std::vector<double> breaks(knots.values.begin() + knots.degree, knots.values.end() - knots.degree);
  breaks.insert(breaks.end(), added.begin(), added.end());
  std::ranges::sort(breaks);
  return added.empty() && raised_by == 0 ? knots : knots_from_breaks(knots.degree + raised_by, breaks, knots.periodic);
}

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
