#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Removes the triangles of a manifold mesh that are no wider than `width`, and so have no normal to speak of, where
/// that keeps the topology. No vertex moves.
void remove_slivers(HalfEdgeMesh& mesh, double width);

}  // namespace nurbify
