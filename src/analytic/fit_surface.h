// Least squares of the true distances from points to an exact surface.
#pragma once

#include <span>

#include "analytic/surfaces.h"

namespace nurbify {

/// A small change of a surface in its own frame: two tilts, three shifts, the radius, and the half angle or minor
/// radius. Each type ignores those that do not move it.
using Change = Eigen::Matrix<double, 7, 1>;
using ChangeMatrix = Eigen::Matrix<double, 7, 7>;

/// How many numbers decide a surface of the type.
inline int freedoms_of(SurfaceType type) { return std::array{3, 5, 6, 4, 7}[static_cast<int>(type)]; }

/// Whether that entry of a change moves a surface of the type.
inline bool is_free(SurfaceType type, int entry) {
  return std::array{"1100100", "1111010", "1111011", "0011110", "1111111"}[static_cast<int>(type)][entry] == '1';
}

ExactSurface changed(ExactSurface surface, const Change& change);

/// Of the point's signed distance, with respect to a change.
Change gradient_of(const ExactSurface& surface, const Vec3& point);

/// The sum of gradient * gradient' over the points.
ChangeMatrix information_of(const ExactSurface& surface, std::span<const Vec3> points);

/// Of the change, for points with a noise of 1. What they do not decide comes out vast, but finite.
ChangeMatrix covariance_of(const ChangeMatrix& information);

/// Walks downhill from `start`. The result's origin lies beside the points, if the type leaves it free.
ExactSurface fit_surface(ExactSurface start, std::span<const Vec3> points, bool keep_axis = false);

inline ExactSurface as_cylinder(ExactSurface cone) {
  cone.type = SurfaceType::cylinder;
  cone.half_angle = 0;
  return cone;
}

/// Nothing if the points lie on a line, or for the sphere in a plane.
std::optional<Vec3> circumcentre(const Vec3& a, const Vec3& b, const Vec3& c);
std::optional<ExactSurface> sphere_through(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d);

/// The root mean square; 0 if there are no points.
double rms_distance(const ExactSurface& surface, std::span<const Vec3> points);
double largest_distance(const ExactSurface& surface, std::span<const Vec3> points);

}  // namespace nurbify
