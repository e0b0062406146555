// Given an axis, a surface of revolution is a line or a circle in the plane of its profile.
#pragma once

#include <optional>

#include "analytic/fit_surface.h"
#include "nurbify/scan.h"

namespace nurbify {

struct Axis {
  Vec3 origin, direction;

  /// The distance from the axis, the height along it, and 0.
  Vec3 profile(const Vec3& point) const {
    return {(point - origin).cross(direction).norm(), (point - origin).dot(direction), 0};
  }

  /// From the axis to the point, at right angles.
  Vec3 spoke_to(const Vec3& point) const { return direction.cross(point - origin).cross(direction); }

  /// Through points of the profile.
  ExactSurface cone_through(const Vec3& a, const Vec3& b) const;
  std::optional<ExactSurface> torus_through(const Vec3& a, const Vec3& b, const Vec3& c) const;
};

struct NormalLine {
  Vec3 point, normal;
  double weight;
};

/// Those of at most so many of the mesh's triangles, weighted by area.
std::vector<NormalLine> normal_lines_of(const Scan& mesh, std::size_t most);

/// Three axes that the lines come close to meeting, the best first.
std::array<Axis, 3> axes_of_revolution(std::span<const NormalLine> lines);

}  // namespace nurbify
