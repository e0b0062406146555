#include "scan/principal_axes.h"

#include <Eigen/Eigenvalues>

namespace nurbify {
namespace {

template <class PointAt>
PrincipalAxes axes_of(std::size_t count, const PointAt& point) {
  if (count == 0) return {};
  Vec3 centre = Vec3::Zero();
  for (std::size_t i = 0; i < count; ++i) centre += point(i) - point(0);
  centre = point(0) + centre / count;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (std::size_t i = 0; i < count; ++i) moments.noalias() += (point(i) - centre) * (point(i) - centre).transpose();
  return principal_axes(moments / count, centre);
}

}  // namespace

PrincipalAxes principal_axes(const Eigen::Matrix3d& moments, const Vec3& centre) {
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(moments);
  return {centre, solver.eigenvectors(), solver.eigenvalues().cwiseMax(0).cwiseSqrt()};
}

PrincipalAxes principal_axes(std::span<const Vec3> points) {
  return axes_of(points.size(), [&](std::size_t i) -> const Vec3& { return points[i]; });
}

PrincipalAxes principal_axes(std::span<const Vec3> points, std::span<const Neighbour> chosen) {
  return axes_of(chosen.size(), [&](std::size_t i) -> const Vec3& { return points[chosen[i].index]; });
}

}  // namespace nurbify
