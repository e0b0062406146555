// Splines that are a swept profile, for which files have surfaces of their own.
#pragma once

#include <optional>

#include "nurbify/nurbs.h"

namespace nurbify {

/// The point at (u, v) is the profile's at u, moved by v times the velocity.
struct Extrusion {
  Curve3 profile;
  Vec3 velocity;
};

/// The same surface at the same parameters, if it is one.
std::optional<Extrusion> as_extrusion(const Surface& spline);

/// The point at (u, v) is the profile's at u, turned about the axis by `rate` times (`last_v` - v).
struct Revolution {
  Curve3 profile;
  Vec3 origin, axis;
  double rate, last_v;

  /// The angle comes first there. This is a turn of the plane, and so keeps the outer side.
  Vec2 in_file(const Vec2& uv) const { return {rate * (last_v - uv.y()), uv.x()}; }
};

/// The same surface to a millionth of its radius, if it is one.
std::optional<Revolution> as_revolution(const Surface& spline);

}  // namespace nurbify
