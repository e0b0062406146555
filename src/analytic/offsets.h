// The distance from one point to an exact surface. offset_batch.h has the same for many.
#pragma once

#include <cmath>

#include "nurbify/exact.h"

namespace nurbify {

struct Offset {
  double distance;  ///< positive on the outer side
  Vec3 normal;      ///< the outer one, at the nearest point
};

/// The line or the circle that is turned about the axis. A plane has none.
class ExactProfile {
 public:
  explicit ExactProfile(const ExactSurface& surface)
      : is_circle_(surface.type >= SurfaceType::sphere),
        side_(surface.hollow ? -1 : 1),
        reach_(surface.type == SurfaceType::sphere ? 0 : surface.radius),
        radius_(surface.type == SurfaceType::sphere ? surface.radius : surface.minor_radius) {
    if (surface.type == SurfaceType::cone)
      outward_ = std::cos(surface.half_angle), upward_ = -std::sin(surface.half_angle);
  }

  bool is_circle() const { return is_circle_; }

  struct Offset {
    double distance, outward, upward;  ///< the last two are the outer normal
  };
  /// Both are of the point at that distance from the axis and that height along it, and have no branch.
  Offset from_line(double reach, double height) const {
    return {side_ * (outward_ * (reach - reach_) + upward_ * height), side_ * outward_, side_ * upward_};
  }
  Offset from_circle(double reach, double height) const {
    reach = reach - reach_ + trifle;  // from the centre itself, the way is outward
    const double length = std::sqrt(reach * reach + height * height), scale = side_ / length;
    return {side_ * (length - radius_), scale * reach, scale * height};
  }

  /// One that may be divided by.
  static double positive_root(double squared) { return std::sqrt(squared + trifle * trifle); }

 private:
  static constexpr double trifle = 1e-150;

  bool is_circle_;
  double side_, reach_, radius_, outward_ = 1, upward_ = 0;
};

Offset offset_from(const ExactSurface& surface, const Vec3& point);

}  // namespace nurbify
