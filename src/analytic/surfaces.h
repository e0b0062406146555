// Points, parameters and distances of planes, cylinders, cones, spheres and tori.
#pragma once

#include <optional>

#include "analytic/offsets.h"
#include "nurbify/exact.h"
#include "spline/surface_evaluator.h"

namespace nurbify {

/// A unit vector perpendicular to the direction, and the same one for its opposite.
Vec3 perpendicular_to(const Vec3& direction);

/// Whether u (direction 0) or v (direction 1) is an angle, and not a length.
inline bool is_angle(const ExactSurface& surface, int direction) {
  return surface.type >= (direction == 0 ? SurfaceType::cylinder : SurfaceType::sphere);
}

inline bool is_plane(const ExactSurface& surface) { return surface.type == SurfaceType::plane; }

/// Whether that parameter repeats after a whole turn.
bool is_periodic(const ExactSurface& surface, int direction);

/// The lowest or the highest v, if the surface meets its axis there.
std::optional<double> pole_of(const ExactSurface& surface, bool upper);

Tangents tangents_at(const ExactSurface& surface, const Vec2& uv);
inline Vec3 point_at(const ExactSurface& surface, const Vec2& uv) { return tangents_at(surface, uv).point; }

/// Of the nearest point. Angles are within half a turn of those in `near`.
Vec2 parameters_of(const ExactSurface& surface, const Vec3& point, const Vec2& near = Vec2::Zero());

inline double distance_to(const ExactSurface& surface, const Vec3& point) {
  return std::abs(offset_from(surface, point).distance);
}

inline Vec3 nearest_point(const ExactSurface& surface, const Vec3& point) {
  const Offset offset = offset_from(surface, point);
  return point - offset.distance * offset.normal;
}

/// The part of the point's offset from the origin that is perpendicular to the axis.
inline Vec3 off_axis(const ExactSurface& surface, const Vec3& point) {
  const Vec3 offset = point - surface.origin;
  return offset - offset.dot(surface.axis) * surface.axis;
}

/// The larger principal curvature beside the point, without its sign; for a torus, that of its tube.
inline double bending_at(const ExactSurface& surface, const Vec3& point) {
  if (is_plane(surface)) return 0;
  if (surface.type == SurfaceType::cone)
    return std::cos(surface.half_angle) / (off_axis(surface, point).norm() + 1e-300);
  return 1 / (surface.type == SurfaceType::torus ? surface.minor_radius : surface.radius);
}

inline Vec3 apex_of(const ExactSurface& cone) {
  return cone.origin - cone.radius / std::tan(cone.half_angle) * cone.axis;
}

/// The spline that follows the surface over the box, at the same parameters.
Surface spline_of(const ExactSurface& surface, const Box2& box);

}  // namespace nurbify
