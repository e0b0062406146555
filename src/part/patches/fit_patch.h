// A patch stands in for whatever a scan shows too poorly to be drawn. Its trim curves are given and not projected, so
// it meets its edges whatever their shape.
#pragma once

#include <mutex>

#include "part/free_form/fit_face.h"
#include "part/free_form/pin_face.h"

namespace nurbify {

/// Over the region's own border, to see whether one patch can follow it. None unless the region is a disc.
FaceFit fit_patch(const LabelledMesh& labelled, const FaceMesh& face);

struct PatchSide {
  Rail rail;
  int tag;
  bool is_reversed;  ///< its parameter runs clockwise round the patch
};

/// Those of earlier tries, by the places of their sides. The tags of their trims are the numbers of the sides.
struct PinnedPatches {
  std::mutex mutex;
  std::map<std::vector<double>, PinnedFace> known;
};

/// Over its final sides, in their order round it, to within `gap` of them.
PinnedFace pin_patch(const LabelledMesh& labelled, const FaceMesh& face, const std::vector<PatchSide>& sides,
                     double gap);

}  // namespace nurbify
