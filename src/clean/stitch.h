#pragma once

#include "nurbify/scan.h"

namespace nurbify {

/// Closes the cracks where a border vertex lies on another border edge, to within `reach`, by splitting that edge's
/// triangle there. Returns the number of splits.
std::size_t stitch_t_junctions(Scan& mesh, double reach);

}  // namespace nurbify
