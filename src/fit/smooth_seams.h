// The space of bicubic patch networks that are tangent-continuous across their seams.
#pragma once

#include "fit/nodes.h"
#include "fit/spline_space.h"

namespace nurbify {

/// Every member is watertight, and has one tangent plane across each seam that is not a crease. Neighbours must share
/// their middle breakpoint, or at least four spans; knots that a seam needs beyond those are added.
SpaceMaker smooth_network_space(std::vector<Seam> seams, std::vector<Node> nodes);

}  // namespace nurbify
