// Which edges of the mesh are sharp. Free-form regions are joined across all others.
#pragma once

#include "features/chains.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Sets `sharp` and `deepest_sag`.
void mark_exported_edges(LabelledMesh& labelled);

/// Sets `sharp` and `blunted`. The chains are the borders of the regions, and only those can be sharp.
void mark_scanned_edges(LabelledMesh& labelled, const std::vector<LabelChain>& chains);

}  // namespace nurbify
