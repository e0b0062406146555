// The motion that sweeps a profile into a face: along a direction, or round an axis.
#pragma once

#include "nurbify/nurbs.h"

namespace nurbify {

/// A face's u runs along the profile, and its v is a length along the motion: for a turn, at `radius` from the axis.
struct Sweep {
  Vec3 direction;                                        ///< of unit length
  double radius = 0;                                     ///< 0 for an extrusion
  Vec3 origin = Vec3::Zero(), reference = Vec3::Zero();  ///< on the axis, and toward the profile at v = 0

  bool is_turn() const { return radius > 0; }
  /// The v of a point, within half a turn of 0.
  double place_of(const Vec3& point) const;
  /// The part of a vector at v that does not lie along the motion, carried back to the profile.
  Vec3 in_profile(const Vec3& vector, double v) const;
  /// The same of a point, as an offset from the origin.
  Vec3 in_profile(const Vec3& point) const { return in_profile(point - origin, place_of(point)); }
  Knots knots_between(double first, double last) const;

  /// Each row of control points is one vector of the profile's plane, repeated. Carries those along.
  Surface carried(Surface vectors) const;
  /// The same of offsets from the origin, which gives the face. A turn is good to a ten-millionth of its radius.
  Surface swept(Surface offsets) const;
};

}  // namespace nurbify
