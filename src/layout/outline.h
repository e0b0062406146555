// The shape of a mesh's borders, seen at the scale of its patches.
#pragma once

#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

struct OutlineFeatures {
  /// For each vertex: 0, or at a corner the number of quads that would fit its angle.
  std::vector<int> corner_quads;
  /// For each vertex: whether the outline turns there too far for one patch, other than at a crisp, blunt corner.
  std::vector<bool> tight_bends;
};

OutlineFeatures find_outline_features(const IntrinsicMesh& mesh);

}  // namespace nurbify
