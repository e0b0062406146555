// One face for each rectangle of a network.
#pragma once

#include "fit/knot_ties.h"
#include "fit/merge/rectangles.h"

namespace nurbify {

/// Gives the two sides of each seam the same breakpoints.
void tie_seams(const std::vector<Seam>& seams, KnotTies& ties);

/// The same shape in fewer faces, on [0, 1]^2, which are joined by named edges. The patches must be from a
/// smooth_network_space() in which the rectangles' inner seams are hidden. Each of those becomes a single knot.
Model merge_patches(const Model& patches, const std::vector<Rectangle>& rectangles);

}  // namespace nurbify
