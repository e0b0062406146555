// NURBS curves and surfaces as plain values.
#pragma once

#include <vector>

#include "nurbify/types.h"

namespace nurbify {

inline constexpr int max_degree = 7;

/// A B-spline basis. An open one is clamped: its end knots stand degree + 1 times. A periodic one is stored unwrapped:
/// the knots run on for `degree` places past each end, and the last `degree` control points repeat the first.
struct Knots {
  int degree = 3;              ///< 1 to max_degree
  std::vector<double> values;  ///< non-decreasing, each as often as its multiplicity
  bool periodic = false;

  /// The number of control points stored, the repeats of a periodic basis included.
  int count() const { return static_cast<int>(values.size()) - degree - 1; }
  /// The number of control points without those repeats.
  int distinct_count() const { return count() - (periodic ? degree : 0); }
  double start() const { return values[degree]; }
  double end() const { return values[count()]; }

  bool operator==(const Knots&) const = default;
};

template <class Point>
struct Curve {
  Knots knots;
  std::vector<Point> points;    ///< knots.count() control points, not multiplied by their weights
  std::vector<double> weights;  ///< positive, one for each control point; empty if the curve is not rational
};
using Curve2 = Curve<Vec2>;
using Curve3 = Curve<Vec3>;

/// A tensor-product surface. Its normal is dS/du x dS/dv.
struct Surface {
  Knots u, v;
  std::vector<Vec3> points;     ///< control point (i, j) is at i * v.count() + j; not multiplied by its weight
  std::vector<double> weights;  ///< positive, one for each control point; empty if the surface is not rational

  Vec3& point(int i, int j) { return points[i * v.count() + j]; }
  const Vec3& point(int i, int j) const { return points[i * v.count() + j]; }
};

/// The point, or the derivative of the given order. A periodic parameter wraps; an open one is clamped to the domain.
Vec2 evaluate(const Curve2& curve, double t, int order = 0);
Vec3 evaluate(const Curve3& curve, double t, int order = 0);
Vec3 evaluate(const Surface& surface, const Vec2& uv, int order_u = 0, int order_v = 0);

}  // namespace nurbify
