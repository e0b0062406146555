// From the part as it was measured to the part as it was meant.
#pragma once

#include "nurbify/fit.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Makes radii and the distances between parallel planes multiples of `step`, and angles whole degrees, wherever that
/// keeps the surfaces' relations and moves none by more than `leeway`. A bore or a shaft has its diameter rounded.
/// Returns the changes, with regions in place of faces.
std::vector<Rounding> round_sizes(LabelledMesh& labelled, double step, double leeway);

}  // namespace nurbify
