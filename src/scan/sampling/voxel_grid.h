// Meshes that were made from a binary volume: a segmented CT scan, or the result of a topology optimisation.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Where the surface passes between the voxel `low` and the next one along `axis`.
struct VoxelFace {
  Eigen::Vector3i low;
  int axis;
  bool low_is_inside;
};

struct VoxelGrid {
  Eigen::Affine3d to_space;  ///< from a voxel's indices, none of them negative, to its centre; right-handed
  std::vector<VoxelFace> faces;

  Vec3 steps() const { return to_space.linear().colwise().norm(); }
};

/// The grid, in any pose and with any three steps, of a mesh of cubes, marching cubes or surface nets. Nothing for any
/// other mesh, nor for one whose steps are so few and regular that they were drawn.
std::optional<VoxelGrid> find_voxel_grid(const Scan& mesh);

/// A number for each voxel whose indices are from -8 to a million.
inline std::int64_t voxel_key(const Eigen::Vector3i& voxel) {
  return std::int64_t{voxel.x() + 8} << 42 | std::int64_t{voxel.y() + 8} << 21 | (voxel.z() + 8);
}

}  // namespace nurbify
