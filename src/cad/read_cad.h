// Geometry from any STEP or IGES file.
#pragma once

#include <filesystem>
#include <vector>

#include "nurbify/model.h"

namespace nurbify {

/// Whether the extension is that of STEP or IGES.
bool is_cad_path(const std::filesystem::path& path);

/// The file's edges, free or on faces, as open NURBS curves in the given unit. Throws InputError, naming the file.
std::vector<Curve3> read_cad_curves(const std::filesystem::path& path, Unit unit);

}  // namespace nurbify
