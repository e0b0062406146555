// Which regions of a scan stand for free-form faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Finds the sharp edges, and makes free-form the regions that are only scraps of a smooth shape, or miss their points.
void free_scanned_scraps(LabelledMesh& labelled);

/// The same for those that show only once the relations hold: runs of faces that the scan joins smoothly, but that
/// could not be made tangent, and have one of the faults between them. Returns a place in each run.
std::vector<Vec3> free_misjoined_scraps(LabelledMesh& labelled, const std::vector<Fault>& faults);

/// After regions of a scan have been marked as free-form: joins those that meet smoothly, and thins out their mesh.
void gather_freed(LabelledMesh& labelled);

/// Takes vertices out of the inside of a dense scan's free-form regions, since a chart or a cut costs much more for
/// each vertex than a fit gains by it. No vertex moves, and all keep their numbers.
void thin_out_free_regions(LabelledMesh& labelled);

}  // namespace nurbify
