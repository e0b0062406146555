// Small geometric helpers that every module needs.
#pragma once

#include <Eigen/Geometry>
#include <cmath>
#include <numbers>
#include <span>

#include "nurbify/types.h"

namespace nurbify {

using Box2 = Eigen::AlignedBox2d;
using Box3 = Eigen::AlignedBox3d;

inline constexpr double pi = std::numbers::pi;

constexpr double square(double x) { return x * x; }
constexpr double radians(double degrees) { return degrees * pi / 180; }

/// Positive if b lies anticlockwise of a.
inline double cross(const Vec2& a, const Vec2& b) { return a.x() * b.y() - a.y() * b.x(); }

/// In [0, pi], and accurate near both ends.
inline double angle_between(const Vec3& a, const Vec3& b) { return std::atan2(a.cross(b).norm(), a.dot(b)); }

/// The anticlockwise turn from a to b, in [-pi, pi].
inline double signed_angle(const Vec2& a, const Vec2& b) { return std::atan2(cross(a, b), a.dot(b)); }

inline Box3 bounding_box(std::span<const Vec3> points) {
  Box3 box;
  for (const Vec3& point : points) box.extend(point);
  return box;
}

inline Box2 bounding_box(std::span<const Vec2> points) {
  Box2 box;
  for (const Vec2& point : points) box.extend(point);
  return box;
}

}  // namespace nurbify
