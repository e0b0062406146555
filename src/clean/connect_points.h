#pragma once

#include "nurbify/scan.h"

namespace nurbify {

/// Delaunay triangles that form oriented surfaces through most of a cloud's points (CGAL). None has an edge longer than
/// the greatest `reach` of its corners. If the cloud has normals, none joins points that face opposite ways. But if a
/// few more triangles of any kind close the surfaces, those are added, and the result may then be non-manifold.
std::vector<Triangle> connect_points(const Scan& cloud, const std::vector<double>& reach);

}  // namespace nurbify
