#pragma once

#include "clean/voxels/voxel_band.h"
#include "core/progress.h"

namespace nurbify {

/// A value for each voxel of the band, about its distance from the smooth shape in voxels, and of the sign of its side.
std::vector<float> smoothest_function(const VoxelBand& band, const Progress& progress);

}  // namespace nurbify
