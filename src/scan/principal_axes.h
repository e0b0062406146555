// The best plane and line through points.
#pragma once

#include <span>

#include "scan/neighbours.h"

namespace nurbify {

struct PrincipalAxes {
  Vec3 centre = Vec3::Zero();
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();  ///< orthonormal columns, from the least spread to the most
  Vec3 spread = Vec3::Zero();                          ///< the standard deviation along each

  Vec3 normal() const { return axes.col(0); }
};

/// The axes of a symmetric positive semi-definite matrix of second moments.
PrincipalAxes principal_axes(const Eigen::Matrix3d& moments, const Vec3& centre = Vec3::Zero());
PrincipalAxes principal_axes(std::span<const Vec3> points);
PrincipalAxes principal_axes(std::span<const Vec3> points, std::span<const Neighbour> chosen);

}  // namespace nurbify
