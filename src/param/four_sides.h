// The four boundary curves of a patch, and the surfaces that have them as their sides.
#pragma once

#include <array>
#include <vector>

#include "fit/spline_space.h"

namespace nurbify {

/// Polynomial curves on [0, 1] that meet exactly. sides[0] are the two along u, at v = 0 and at v = 1; sides[1] are the
/// two along v, at u = 0 and at u = 1.
using Sides = std::array<std::array<Curve3, 2>, 2>;

/// Orders and turns four curves, with u along the longer pair. One that a surface of `degree` can hold is kept as it
/// is. A polyline is taken for points on a smooth curve, and any other curve is approximated to a millionth of its
/// length; both are done the same way in every patch that shares the curve, unless `tolerance` asks for more.
/// Throws InputError unless there are four whose ends meet within a few tolerances; `scale` turns lengths into the
/// user's.
Sides arrange_sides(const std::vector<Curve3>& curves, int degree, double tolerance, double scale = 1);

/// The same with u and v swapped, which turns the patch over.
inline Sides transposed(const Sides& sides) { return {sides[1], sides[0]}; }

/// The mean lengths of the sides along u and along v.
Vec2 side_lengths(const Sides& sides);

/// The breakpoints that a surface needs to hold both sides of each direction exactly.
Breaks side_breaks(const Sides& sides);

/// One face whose border control points are fixed by the sides. If `exact`, the sides' knots are added to any others;
/// otherwise each side is the nearest curve on the knots given.
SpaceMaker sided_space(const Sides& sides, const std::array<int, 2>& degree, bool exact);

/// The surface of that space whose free control points are all zero.
Surface border_only(const SplineSpace& space);

/// The largest distance from the sides to the surface's border.
double side_gap(const Sides& sides, const Surface& surface);

}  // namespace nurbify
