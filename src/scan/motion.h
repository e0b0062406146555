// Rigid motions, as 4 x 4 matrices.
#pragma once

#include "nurbify/scan.h"

namespace nurbify {

inline void move_points(std::vector<Vec3>& points, const Eigen::Matrix4d& motion) {
  for (Vec3& point : points) point = motion.topLeftCorner<3, 3>() * point + motion.topRightCorner<3, 1>();
}

inline Scan moved(Scan scan, const Eigen::Matrix4d& motion) {
  move_points(scan.points, motion);
  for (Vec3& normal : scan.normals) normal = motion.topLeftCorner<3, 3>() * normal;
  return scan;
}

}  // namespace nurbify
