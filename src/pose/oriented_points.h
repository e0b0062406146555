// The samples of a surface from which its pose is found.
#pragma once

#include <Eigen/Geometry>

#include "nurbify/scan.h"

namespace nurbify {

using Pose = Eigen::Isometry3d;

/// Normals may point to either side.
struct OrientedPoints {
  std::vector<Vec3> points, normals;

  std::size_t size() const { return points.size(); }
};

/// Evenly over a mesh's area. Of a cloud, at most that many of its points, without those that have no clear normal.
OrientedPoints oriented_samples(const Scan& scan, std::size_t count);

/// One for each cell of a grid and each rough direction in it.
OrientedPoints thinned_to_grid(const OrientedPoints& all, double cell);

/// In an order whose every beginning is spread evenly over the directions of the normals, so that a small feature
/// counts for much and a table for little (Rusinkiewicz and Levoy 2001).
OrientedPoints in_order_of_variety(const OrientedPoints& all);

}  // namespace nurbify
