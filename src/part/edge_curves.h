// The curve that a run of mesh edges between two surfaces stands for.
#pragma once

#include <optional>
#include <span>

#include "nurbify/exact.h"

namespace nurbify {

struct EdgeGuide {
  const ExactSurface *left, *right;  ///< on a border, the same one twice
  std::vector<Vec3> points;          ///< the mesh's vertices, in order
  bool tangent = false;              ///< the surfaces touch along it
  double noise = 0;                  ///< how far a line or a conic may lie from the surfaces
  double reach = 0;                  ///< how far it may lie from the points
  double blur = 0;                   ///< the length under which their direction means nothing
};

/// The line or conic that lies on both surfaces, and runs as the points do.
std::optional<EdgeCurve> closed_form_along(const EdgeGuide& guide);

/// The circle that the points themselves prove, four or more in equal steps and each within `noise` of it, if it keeps
/// to the surfaces. A plane has no circles of its own, and drawings put arcs where surfaces only nearly meet in one.
std::optional<EdgeCurve> circle_through(const EdgeGuide& guide, double noise);

/// The circle from a by way of b to c; none if they lie on a line.
std::optional<EdgeCurve> circle_through(const Vec3& a, const Vec3& b, const Vec3& c);

/// The point of a line or a conic that a point close beside it stands for.
Vec3 foot_on(const EdgeCurve& curve, const Vec3& point);

/// The change of the curve's parameter from the first point to the last, by way of the others.
double sweep_of(const EdgeCurve& curve, std::span<const Vec3> points);

/// Those of the points beside which the surfaces do not meet.
std::vector<Vec3> points_off_edge(const EdgeGuide& guide, double gap);

/// A C2 spline within about `accuracy` of where the surfaces meet, from the first point to the last.
Curve3 spline_along(const EdgeGuide& guide, double accuracy);

}  // namespace nurbify
