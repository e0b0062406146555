#pragma once

#include "features/scanned/extents.h"

namespace nurbify {

/// A small face may pass for several types, but seldom about the axis of a better-known one. Puts it on such an axis
/// wherever that fits.
void borrow_axes(const Samples& samples, Regions& regions, const std::vector<Extent>& extents);

}  // namespace nurbify
