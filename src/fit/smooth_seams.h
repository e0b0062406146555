// The space of bicubic patch networks that are tangent-continuous across their seams.
#pragma once

#include "fit/knot_ties.h"
#include "fit/nodes.h"

namespace nurbify {

/// Every member is watertight, and has one tangent plane across each seam that is not a crease. Neighbours must share
/// their middle breakpoint, or at least four spans; knots that a seam needs beyond those are added.
/// Across the `hidden` seams, which must be those inside some rectangles of patches, the second derivative is
/// continuous too. `ties` must hold for the breakpoints, and tie the two sides of each hidden seam.
SpaceMaker smooth_network_space(std::vector<Seam> seams, std::vector<Node> nodes, std::vector<Seam> hidden = {},
                                KnotTies ties = {});

}  // namespace nurbify
