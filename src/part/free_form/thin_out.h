#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// Takes vertices out of the inside of a dense scan's free-form regions, since a chart or a cut costs much more for
/// each vertex than a fit gains by it. No vertex moves, and all keep their numbers.
void thin_out_free_regions(LabelledMesh& labelled);

}  // namespace nurbify
