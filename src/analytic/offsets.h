// Distances to an exact surface. Recognition spends most of its time here, so it is all inline and in scalars.
#pragma once

#include <cmath>

#include "nurbify/exact.h"

namespace nurbify {

struct Offset {
  double distance;  ///< positive on the outer side
  Vec3 normal;      ///< the outer one, at the nearest point
};

/// The line or the circle that is turned about the axis; for a plane, a line at right angles to that.
class ExactProfile {
 public:
  explicit ExactProfile(const ExactSurface& surface)
      : is_circle_(surface.type >= SurfaceType::sphere),
        side_(surface.hollow ? -1 : 1),
        reach_(surface.type == SurfaceType::sphere ? 0 : surface.radius),
        radius_(surface.type == SurfaceType::sphere ? surface.radius : surface.minor_radius) {
    if (surface.type == SurfaceType::plane) outward_ = 0, upward_ = 1;
    if (surface.type == SurfaceType::cone)
      outward_ = std::cos(surface.half_angle), upward_ = -std::sin(surface.half_angle);
  }

  struct Offset {
    double distance, outward, upward;  ///< the last two are the outer normal
  };
  /// Of the point at that distance from the axis and that height along it.
  Offset offset_at(double reach, double height) const {
    reach -= reach_;
    if (!is_circle_) return {side_ * (outward_ * reach + upward_ * height), side_ * outward_, side_ * upward_};
    const double length = std::sqrt(reach * reach + height * height), scale = side_ / length;
    return length > 0 ? Offset{side_ * (length - radius_), scale * reach, scale * height}
                      : Offset{-side_ * radius_, side_, 0};
  }

 private:
  bool is_circle_;
  double side_, reach_, radius_, outward_ = 1, upward_ = 0;
};

/// With the surface's own profile, which is worth keeping for many points.
inline Offset offset_from(const ExactSurface& surface, const ExactProfile& profile, const Vec3& point) {
  const Vec3 &origin = surface.origin, &axis = surface.axis;
  double x = point[0] - origin[0], y = point[1] - origin[1], z = point[2] - origin[2];
  const double height = x * axis[0] + y * axis[1] + z * axis[2];
  if (surface.type == SurfaceType::plane) return {height, axis};
  x -= height * axis[0], y -= height * axis[1], z -= height * axis[2];
  const double reach = std::sqrt(x * x + y * y + z * z);
  const auto [distance, outward, upward] = profile.offset_at(reach, height);
  if (!(reach > 0)) x = surface.reference[0], y = surface.reference[1], z = surface.reference[2];
  const double scale = reach > 0 ? outward / reach : outward;
  return {distance, {scale * x + upward * axis[0], scale * y + upward * axis[1], scale * z + upward * axis[2]}};
}

Offset offset_from(const ExactSurface& surface, const Vec3& point);

}  // namespace nurbify
