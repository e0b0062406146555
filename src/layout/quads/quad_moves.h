// Local changes to the connectivity of a layout.
#pragma once

#include "layout/working_mesh.h"

namespace nurbify {

/// Brings the number of quads at each node nearer to what the surface there asks for, and evens out the quads' sizes.
/// A node is left with too few quads only where no move can help it.
void improve_quads(const WorkingMesh& working, DraftLayout& draft, const Progress& progress);

}  // namespace nurbify
