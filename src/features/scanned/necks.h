#pragma once

#include "features/regions.h"
#include "features/scanned/samples.h"

namespace nurbify {

/// Where a face gets too narrow for the scan to show, its two neighbours seem to meet, in an edge that ends at no
/// corner. Gives that face the triangles along such edges. False if there are none.
bool restore_necks(const Samples& samples, Regions& regions);

}  // namespace nurbify
