// Giving each patch of a layout its (u, v) by a grid of geodesics.
#pragma once

#include "layout/layout.h"

namespace nurbify {

/// Moves the places of the layout's vertices within their quads, so that the sides are measured by length and the lines
/// across each quad are geodesics, measured by length too. Returns the quads in which geodesics would run together
/// in both directions; their places are only blended from the sides.
std::vector<int> regularize_by_geodesics(QuadLayout& layout);

}  // namespace nurbify
