// Points and parameters of the curves of edges.
#pragma once

#include "core/geometry.h"
#include "nurbify/exact.h"

namespace nurbify {

inline bool is_conic(const EdgeCurve& curve) {
  return curve.type == CurveType::circle || curve.type == CurveType::ellipse;
}

inline Vec3 point_at(const EdgeCurve& curve, double t) {
  if (curve.type == CurveType::spline) return evaluate(curve.spline, t);
  if (curve.type == CurveType::line) return curve.origin + t * curve.x;
  return curve.origin + std::cos(t) * curve.x + std::sin(t) * curve.y;
}

inline Vec3 tangent_at(const EdgeCurve& curve, double t) {
  if (curve.type == CurveType::spline) return evaluate(curve.spline, t, 1);
  if (curve.type == CurveType::line) return curve.x;
  return std::cos(t) * curve.y - std::sin(t) * curve.x;
}

/// The parameter of a point on or close beside a line or a conic; for a conic, within half a turn of `near`.
inline double parameter_of(const EdgeCurve& curve, const Vec3& point, double near = 0) {
  const Vec3 offset = point - curve.origin;
  if (curve.type == CurveType::line) return offset.dot(curve.x);
  const double t = std::atan2(offset.dot(curve.y) / curve.y.squaredNorm(), offset.dot(curve.x) / curve.x.squaredNorm());
  return t + 2 * pi * std::round((near - t) / (2 * pi));
}

}  // namespace nurbify
