// Edges along which a solid touches itself, as two blocks do that meet corner to corner.
#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Where the triangles round a non-manifold edge bound separate wedges of material, each wedge but one gets a vertex of
/// its own amid the edge. That lies `nudge` of the way into the wedge.
void part_wedges(HalfEdgeMesh& mesh, double nudge);

}  // namespace nurbify
