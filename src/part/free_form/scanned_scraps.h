// Which regions of a scan stand for free-form faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Finds the sharp edges, and makes free-form the regions that are only scraps of a smooth shape, or miss their points.
void free_scanned_scraps(LabelledMesh& labelled);

}  // namespace nurbify
