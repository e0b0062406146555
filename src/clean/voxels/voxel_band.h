#pragma once

#include <unordered_map>
#include "core/parallel.h"
#include "scan/sampling/voxel_grid.h"

namespace nurbify {

using Index3 = Eigen::Vector3i;

/// The voxels beside the faces, and then their neighbours. A last one stands for all others.
class VoxelBand {
 public:
  struct Voxel {
    Index3 at;
    float side;  // -1 inside, 1 outside
    std::array<int, 3> up{}, down{};
    std::array<int, 3> face_above{-1, -1, -1};
  };

  explicit VoxelBand(const std::vector<VoxelFace>& faces) {
    for (int face = 0; face < faces.size(); ++face) {
      const auto& [low, axis, low_is_inside] = faces[face];
      const float side = low_is_inside ? -1 : 1;
      const int below = add(low, side), above = add(low + Index3::Unit(axis), -side);
      conflicts += voxels[below].side != side || voxels[above].side == side;
      voxels[below].face_above[axis] = face;
    }
    beside_faces = static_cast<int>(voxels.size());
    for (int i = 0; i < beside_faces; ++i)
      for (int k = 0; k < 6; ++k) add(voxels[i].at + (k % 2 * 2 - 1) * Index3::Unit(k / 2), voxels[i].side);
    size = static_cast<int>(voxels.size());
    voxels.push_back({Index3::Zero(), 0});
    parallel_for(size, [&](std::size_t i) {
      for (int axis = 0; axis < 3; ++axis) {
        voxels[i].up[axis] = find(voxels[i].at + Index3::Unit(axis));
        voxels[i].down[axis] = find(voxels[i].at - Index3::Unit(axis));
      }
    });
  }

  int find(const Index3& at) const {
    const auto found = numbers_.find(voxel_key(at));
    return found == numbers_.end() ? size : found->second;
  }

  /// Between two neighbouring voxels, or -1.
  int face_between(const Index3& a, const Index3& b) const {
    int axis = 0;
    (a - b).cwiseAbs().maxCoeff(&axis);
    return voxels[find(a.cwiseMin(b))].face_above[axis];
  }

  /// Whether it belongs to a strut, a wall or a gap that is one voxel thick, and is not just a ridge on something
  /// larger.
  bool is_thin(const Voxel& voxel) const {
    for (int axis = 0; axis < 3; ++axis)
      for (const int next : {voxel.up[axis], voxel.down[axis]})
        if (voxels[next].side == voxel.side && !is_one_thick(voxels[next])) return false;
    return is_one_thick(voxel);
  }

  std::vector<Voxel> voxels;
  int beside_faces = 0, size = 0, conflicts = 0;

 private:
  bool is_one_thick(const Voxel& voxel) const {
    for (int axis = 0; axis < 3; ++axis)
      if (voxel.face_above[axis] >= 0 && voxels[voxel.down[axis]].face_above[axis] >= 0) return true;
    return false;
  }

  int add(const Index3& at, float side) {
    const auto [entry, is_new] = numbers_.try_emplace(voxel_key(at), voxels.size());
    if (is_new) voxels.push_back({at, side});
    return entry->second;
  }

  std::unordered_map<std::int64_t, int> numbers_;
};

}  // namespace nurbify
