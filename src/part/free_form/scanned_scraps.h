// Which regions of a scan stand for free-form faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Finds the sharp edges, and makes free-form the regions that are only scraps of a smooth shape, or miss their points.
void free_scanned_scraps(LabelledMesh& labelled);

/// After regions of a scan have been marked as free-form: joins those that meet smoothly, and thins out their mesh.
void gather_freed(LabelledMesh& labelled);

/// The same for those that show only once the relations hold: runs of faces that the scan joins smoothly, but that
/// could not be made tangent, and have one of the faults between them. Returns a place in each run.
std::vector<Vec3> free_misjoined_scraps(LabelledMesh& labelled, const std::vector<Fault>& faults);

}  // namespace nurbify
