#pragma once

#include "nurbify/scan.h"

namespace nurbify {

/// Delaunay triangles that form oriented surfaces through most of a cloud's points (CGAL). None has an edge longer than
/// the greatest `reach` of its corners. If the cloud has normals, none joins points that face opposite ways.
std::vector<Triangle> connect_points(const Scan& cloud, const std::vector<double>& reach);

}  // namespace nurbify
