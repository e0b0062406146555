#pragma once

#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// Positions for a closed outline's points, anticlockwise on a strictly convex curve round the origin that is about
/// `radius` from it. That is the outline's projection if it is convex, or else a polygon with the outline's corners and
/// its points spaced by chord length, or else a circle (Tekumalla 2005, chapter 6).
std::vector<Vec2> convex_border(const std::vector<Vec3>& outline, double radius);

/// Positions for a closed outline's points, anticlockwise on a convex polygon whose sides are as long as the outline is
/// between the `corners`, which are ascending. Its angles are as near to the outline's own as that allows.
std::vector<Vec2> polygon_border(const std::vector<Vec3>& outline, const std::vector<int>& corners);

/// The share of the closed outline's length before each point. No two are the same, even for repeated points.
std::vector<double> chord_shares(const std::vector<Vec3>& outline);

}  // namespace nurbify
