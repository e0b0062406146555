// Labels for a scan whose exact faces are islands in a free-form body.
#pragma once

#include <set>

#include "features/scanned/inlays.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// Cuts the mesh along a smooth line just inside the border of each inlay, and puts that line on the inlay's surface.
/// No inlay touches another, or the mesh's border. All else becomes free-form regions. The `strictness` is that of
/// find_inlays().
void cut_inlays(const Inlays& inlays, double strictness, LabelledMesh& labelled);

/// Makes those exact regions part of the free-form ones round them. Returns the new number of each region.
std::vector<int> free_inlays(LabelledMesh& labelled, const std::set<int>& inlays);

}  // namespace nurbify
