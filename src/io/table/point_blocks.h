#pragma once

#include <filesystem>
#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// Reads rows of x, y and z, in blocks that are parted by blank lines. Throws InputError, naming the file and the line.
std::vector<std::vector<Vec3>> read_point_blocks(const std::filesystem::path& path);

}  // namespace nurbify
