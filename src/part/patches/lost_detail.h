// Detail that a scan shows and its part lacks. Its points may be few enough to pass as outliers, but they lie together.
#pragma once

#include "nurbify/model.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// How far the vertices of a blunted edge may lie from the model.
inline double deepest_blunting(const LabelledMesh& labelled) {
  return std::max(labelled.tolerance, labelled.blur / 5) + 2 * labelled.noise;
}

/// Where the exact surfaces miss the scan by more than that.
std::vector<Fault> find_lost_detail(const LabelledMesh& labelled);

/// The same of the part's model, whose faces may also end in the wrong place.
std::vector<Fault> find_lost_detail(const LabelledMesh& labelled, const Model& model);

/// Whether the surfaces of its neighbours would pass as near to all of the region.
bool is_dispensable(const LabelledMesh& labelled, int region);

}  // namespace nurbify
