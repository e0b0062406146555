// Projection onto moving-least-squares surfaces and curves.
#pragma once

#include <span>

#include "nurbify/types.h"

namespace nurbify {

struct MlsPoint {
  Vec3 point;
  Vec3 normal;  ///< a unit vector, of either sign
};

/// Projects `query` onto the surface that the `support` points define. Their weights are Gaussian, and have fallen to
/// 2% at `radius`. Where they determine no quadratic, the surface is as flat as they allow.
MlsPoint project_onto_surface(const Vec3& query, std::span<const Vec3> support, double radius);

/// The same for a curve in space.
Vec3 project_onto_curve(const Vec3& query, std::span<const Vec3> support, double radius);

}  // namespace nurbify
