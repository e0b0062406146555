// The order of points along a curve.
#pragma once

#include <span>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// A short way through all the points, which returns to its start if `closed`. No crossing is left in it, and no run of
/// up to three points would be better elsewhere. The time is quadratic.
std::vector<int> shortest_tour(std::span<const Vec3> points, bool closed);

}  // namespace nurbify
