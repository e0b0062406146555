// Fitted freely, a narrow strip has almost no curvature to go by. As the track of a ball that rolls between two faces,
// it has one unknown.
#pragma once

#include "features/scanned/extents.h"

namespace nurbify {

/// Gives each narrow region that such a ball explains the exact surface of its track, and the triangles between its
/// two lines of contact. The regions must be split into pieces afterwards.
void roll_fillets(const Samples& samples, Regions& regions, const std::vector<Extent>& extents);

}  // namespace nurbify
