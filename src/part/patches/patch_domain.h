// The plane figure over which a patch is spanned.
#pragma once

#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// A place for each point of a closed polygon in space, on a convex outline of about its size and `area`. That outline
/// turns by `corners[i]` at each point where the polygon has a corner, as far as it can.
std::vector<Vec2> convex_outline(const std::vector<Vec3>& polygon, const std::vector<double>& corners, double area);

}  // namespace nurbify
