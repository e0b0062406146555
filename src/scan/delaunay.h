#pragma once

#include <span>
#include <vector>

#include "nurbify/scan.h"

namespace nurbify {

/// The Delaunay triangles of points in the plane, anticlockwise (CGAL). Of coincident points only one is used.
std::vector<Triangle> delaunay_triangles(std::span<const Vec2> points);

}  // namespace nurbify
