// From triangles to quads.
#pragma once

#include "layout/working_mesh.h"

namespace nurbify {

/// Joins the triangles of a simplified working mesh in pairs that are as near to rectangles as can be. A triangle that
/// is left over gets a fourth node on its border edge, or shares one with its neighbour across a crease. Nodes may be
/// left with too few quads.
DraftLayout pair_triangles(const Decimation& coarse);

}  // namespace nurbify
