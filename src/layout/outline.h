// The shape of a mesh's borders, seen at the scale of its patches.
#pragma once

#include <functional>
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

/// Where a mesh was cut at a mirror plane, a lone quad in a corner would meet only its own image. So the cut has no
/// corner but on a crease, and one at each end, which takes the place of any close by.
void set_corners_of_cut(const IntrinsicMesh& mesh, const std::function<bool(const Vec3&)>& is_on_cut,
                        std::vector<int>& corner_quads);

}  // namespace nurbify
