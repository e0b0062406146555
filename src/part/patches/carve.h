// Taking the troubled places of a scan out of its faces, so that no face is lost for one of its corners.
#pragma once

#include "part/fault.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Makes a patch of the scan round the places of the faults, and of all of the `whole` regions. A patch that is there
/// already grows.
void carve_patches(LabelledMesh& labelled, const std::vector<Fault>& faults, const std::vector<int>& whole = {});

}  // namespace nurbify
