// Where two neighbouring faces run into each other smoothly.
#pragma once

#include <vector>

#include "nurbify/exact.h"

namespace nurbify {

struct Contact {
  Vec3 point, along;
};

/// Whether the normals at a point of their border are near enough for that, given how far a scan's `blur` may have
/// misplaced the point.
bool may_touch(const ExactSurface& a, const ExactSurface& b, const Vec3& point, double blur);

/// The places beside the points of their border at which they face the same way. None if that is so for only a small
/// part of the border.
std::vector<Contact> contacts_along(const ExactSurface& a, const ExactSurface& b, const std::vector<Vec3>& border,
                                    double blur);

}  // namespace nurbify
