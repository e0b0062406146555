#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Closes the cracks where a border vertex lies on another border edge, to within `reach`, by splitting that edge's
/// triangle there. Returns the number of splits.
std::size_t stitch_t_junctions(HalfEdgeMesh& mesh, double reach);

}  // namespace nurbify
