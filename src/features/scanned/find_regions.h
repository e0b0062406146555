#pragma once

#include <optional>

#include "core/progress.h"
#include "features/regions.h"
#include "features/scanned/samples.h"

namespace nurbify {

/// Gives each triangle of a scan the exact surface that it stands for; a blunted edge is shared out between its faces.
/// Nothing if much of the scan is free-form. The mesh must be manifold, oriented and connected.
std::optional<Regions> find_scanned_regions(const Samples& samples, const Progress& progress);

}  // namespace nurbify
