// The line that a ragged border of an exact face was meant to be.
#pragma once

#include <vector>

#include "nurbify/exact.h"

namespace nurbify {

struct OutlinePoint {
  Vec3 point, inward;
};

/// Of a closed run of points with the face on their left, which are good to about half their spacing. The result is on
/// the surface, is much denser, and rather cuts into the face than leaves it.
std::vector<OutlinePoint> fair_outline(const ExactSurface& surface, const std::vector<Vec3>& loop);

}  // namespace nurbify
