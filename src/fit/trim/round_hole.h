// Holes that were drilled or punched.
#pragma once

#include <optional>

#include "nurbify/model.h"
#include "scan/outline.h"

namespace nurbify {

/// The loop in which the widest cylinder that misses the polygon's vertices cuts the surface, if scattered points round
/// such a hole could have left that polygon. Both are in (u, v) times `extent`.
std::optional<TrimLoop> round_hole(const Surface& surface, const Vec2& extent, const Polygon& polygon);

}  // namespace nurbify
