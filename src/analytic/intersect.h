// Where exact surfaces meet.
#pragma once

#include <vector>

#include "nurbify/exact.h"

namespace nurbify {

/// A point near `start` that lies on all the surfaces, or as nearly as one does. It does not wander along a direction
/// in which they are tangent.
Vec3 common_point(const std::vector<const ExactSurface*>& surfaces, const Vec3& start);

/// A point near `start` at which two tangent surfaces touch; they do so along about the direction `along`.
Vec3 contact_point(const ExactSurface& a, const ExactSurface& b, const Vec3& start, const Vec3& along);

/// The lines and conics that two surfaces of these kinds could share, through a point that is on both. The caller
/// must test them.
std::vector<EdgeCurve> closed_forms(const ExactSurface& a, const ExactSurface& b, const Vec3& point);

}  // namespace nurbify
