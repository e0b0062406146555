// Local changes to the connectivity of a layout.
#pragma once

#include "layout/working_mesh.h"

namespace nurbify {

/// Brings the number of quads at each node nearer to what the surface there asks for, and evens out the quads' sizes.
/// Afterwards an inner node has three quads or more, and a border node two or more unless it is a convex corner.
void improve_quads(const WorkingMesh& working, DraftLayout& draft, const Progress& progress);

}  // namespace nurbify
