#pragma once

#include <utility>
#include <vector>

#include "nurbify/scan.h"

namespace nurbify {

/// The pairs of triangles that meet although they share no vertex, in ascending order (CGAL, with exact predicates).
/// Triangles without area are ignored.
std::vector<std::pair<int, int>> find_crossing_triangles(const Scan& mesh);

}  // namespace nurbify
