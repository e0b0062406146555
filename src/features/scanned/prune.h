// Removing the regions of a scan that say nothing of their own. Each function returns whether it changed any label.
#pragma once

#include "features/scanned/extents.h"

namespace nurbify {

/// Gives one label to neighbours that one surface explains. The extents must have been fitted.
bool merge_neighbours(const Samples& samples, Regions& regions, std::vector<Extent>& extents);

/// Takes the label from a region that its neighbours explain, or that is only a blunted edge.
bool dissolve_needless(const Samples& samples, Regions& regions, const std::vector<Extent>& extents);

}  // namespace nurbify
