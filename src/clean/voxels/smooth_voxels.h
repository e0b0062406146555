// The smooth shape that a binary volume was sampled from.
#pragma once

#include "core/progress.h"
#include "scan/sampling/voxel_grid.h"

namespace nurbify {

/// A mesh with a quad for each face of the voxels, which leaves every voxel's centre on its side. Voxels that share an
/// edge stay joined. Nothing if the faces disagree about which voxels are inside.
std::optional<Scan> smooth_voxels(const VoxelGrid& grid, const Progress& progress = {});

}  // namespace nurbify
