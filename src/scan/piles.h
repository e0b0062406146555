// Depth cameras and scanners write one fixed point, mostly 0 0 0, wherever they saw nothing.
#pragma once

#include <string>
#include <vector>

#include "nurbify/scan.h"

namespace nurbify {

/// The points, ascending, that lie in piles of identical ones away from the rest. A pile at the origin is always found;
/// one elsewhere if it holds more than about one point in five thousand. The tip of a mesh is no pile.
/// The scan must be well formed.
std::vector<int> find_piled_points(const Scan& scan);

/// The scan without those points, and without the triangles that use them.
Scan without_points(const Scan& scan, const std::vector<int>& points);

/// "300 identical points at (0, 0, 0), away from the rest".
std::string describe_piles(const Scan& scan, const std::vector<int>& piled);

}  // namespace nurbify
