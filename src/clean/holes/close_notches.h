// Evening out the frayed borders of range scans, which no row of patches could follow.
#pragma once

#include "clean/tally.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Webs over the notches and slits in each border that has many of them, if they are a few edges or tolerances wide.
/// The mesh must be manifold and oriented, and keeps its vertices and its topology. New triangles follow the old ones.
void close_notches(HalfEdgeMesh& mesh, double tolerance, Tally& tally);

}  // namespace nurbify
