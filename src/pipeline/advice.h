#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// A clause that says where the points out of tolerance gather, and what the scan is like there; empty if there are
/// none. The result's distances are those of these points.
std::string locate_misses(const std::vector<Vec3>& points, const FitResult& result);

}  // namespace nurbify
