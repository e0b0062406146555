// A face of two or three spacings has too few points of its own to tell its surface. But it is nearly always square to
// a neighbour, or on a neighbour's axis, and then it has only one unknown.
#pragma once

#include "features/regions.h"
#include "features/scanned/samples.h"

namespace nurbify {

/// Seeks such planes and cylinders wherever the regions miss the scan, and keeps them if they explain the place. The
/// triangles round them are left with no label. False if there are none.
bool find_narrow_faces(const Samples& samples, Regions& regions);

}  // namespace nurbify
