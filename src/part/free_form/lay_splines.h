// From free-form regions to regions that are each one spline.
#pragma once

#include "core/progress.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Fits a spline to each free-form region that has none yet. One that a single spline cannot follow is divided, until
/// its parts can be. False if that fails, or the budget runs low.
bool lay_splines(LabelledMesh& labelled, const Progress& progress);

/// Gives half of the region's triangles to a new one. The regions must be split into pieces afterwards.
void halve_region(LabelledMesh& labelled, int region);

}  // namespace nurbify
