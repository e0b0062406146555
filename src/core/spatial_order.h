#pragma once

#include <span>
#include <vector>

#include "core/geometry.h"

namespace nurbify {

/// The points' indices along a coarse Z-order curve, so that those that are near in space are mostly near in the list.
std::vector<int> spatial_order(std::span<const Vec3> points);

/// As bounding_box(), in parallel, for whole scans.
Box3 bounds_of_many(std::span<const Vec3> points);

}  // namespace nurbify
