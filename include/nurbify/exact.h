// The surfaces and curves of a drawing: planes, cylinders, cones, spheres and tori, and the edges between them.
#pragma once

#include "nurbify/nurbs.h"

namespace nurbify {

enum class SurfaceType { plane, cylinder, cone, sphere, torus };

/// With x = `reference`, z = `axis`, y = z cross x and e = x cos u + y sin u, the point (u, v) lies at `origin` plus
///
///     plane     u x + v y
///     cylinder  radius e + v z
///     cone      (radius + v sin half_angle) e + v cos half_angle z
///     sphere    radius (cos v e + sin v z)
///     torus     (radius + minor_radius cos v) e + minor_radius sin v z
struct ExactSurface {
  SurfaceType type = SurfaceType::plane;
  Vec3 origin = Vec3::Zero();
  Vec3 axis = Vec3::UnitZ();       ///< of unit length; a plane's outer normal
  Vec3 reference = Vec3::UnitX();  ///< of unit length, and perpendicular to the axis
  double radius = 0;
  double minor_radius = 0;
  double half_angle = 0;  ///< in radians, between 0 and a right angle: a cone widens along its axis
  bool hollow = false;    ///< the outer side is the inside, as in a bore; y is then x cross z. Never for a plane.
};

enum class CurveType { line, circle, ellipse, spline };

/// A line is origin + t x, with a unit x. A circle or an ellipse is origin + x cos t + y sin t, where x is
/// perpendicular to y and no shorter.
struct EdgeCurve {
  CurveType type = CurveType::line;
  Vec3 origin = Vec3::Zero(), x = Vec3::UnitX(), y = Vec3::Zero();
  Curve3 spline;  ///< open; only for that type
};

}  // namespace nurbify
