// Knot vectors and their B-spline basis functions.
#pragma once

#include <array>
#include <vector>

#include "nurbify/nurbs.h"

namespace nurbify {

inline constexpr int max_order = max_degree + 1;
using BasisValues = std::array<double, max_order>;

/// The basis whose domain runs from the first to the last of `breaks`, with the others as its inner knots.
/// An inner knot may be repeated.
Knots knots_from_breaks(int degree, const std::vector<double>& breaks, bool periodic = false);

/// Equal spans from `first` to `last`.
Knots even_knots(int degree, double first, double last, int spans);

/// Equal spans on [0, 1].
Knots uniform_knots(int degree, int spans, bool periodic = false);

/// The distinct knots of the domain, both ends included.
std::vector<double> breakpoints(const Knots& knots);

/// Wraps a periodic parameter into the domain, and clamps an open one.
double into_domain(const Knots& knots, double t);

/// The index s with values[s] <= t < values[s + 1], or the first or last span of the domain for a t outside it.
/// Basis functions s - degree to s are those that live on it.
int find_span(const Knots& knots, double t);

/// The derivatives of the given order of the degree + 1 basis functions that live on `span`.
BasisValues basis_functions(const Knots& knots, int span, double t, int order = 0);

/// A combination of degree + 1 consecutive control points.
struct BasisRow {
  int first;
  BasisValues weights;
};

/// The one that gives the spline's point at t.
inline BasisRow basis_row(const Knots& knots, double t) {
  const int span = find_span(knots, t);
  return {span - knots.degree, basis_functions(knots, span, t)};
}

/// The weights of control points span - degree to span in the blossom of the spline's piece on `span`, at `degree`
/// arguments. With the inner knots of a basis function of a finer basis as arguments, that is its control point.
BasisValues blossom_weights(const Knots& knots, int span, const double* arguments);

/// The parameter at which control point i acts most: the mean of its inner knots.
double greville(const Knots& knots, int i);

/// Even steps through each span, and the end of the last.
std::vector<double> parameters_on(const Knots& knots, int per_span);

}  // namespace nurbify
