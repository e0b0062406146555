// Bends a free-form face until it meets its edges.
#pragma once

#include <functional>

#include "brep/assembly/spline_face.h"
#include "core/geometry.h"

namespace nurbify {

/// An edge of the face, on [0, 1].
struct Rail {
  std::function<Vec3(double)> point;
  /// The normal that the face is to have there, if the join is smooth.
  std::function<std::optional<Vec3>(double)> normal;
  std::vector<double> knots;  ///< of its spline, rising; it may wiggle wherever those are close
};

struct PinOptions {
  double gap = 0;        ///< that may be left at the rails
  double bulge = 0;      ///< how far the rest of the face may move
  double tolerance = 0;  ///< of the fit
  int refinements = 0;   ///< how often knots may be added
};

struct PinnedFace {
  SharedSpline spline;
  double misfit = HUGE_VAL;  ///< the larger of its gap and its bulge, as shares of what is allowed
  double gap = HUGE_VAL;
  int worst_rail = 0;
  double bulge = HUGE_VAL;
  Vec3 worst_place = Vec3::Zero();  ///< where the gap is
  double solved_points = 0;         ///< control points, in all rounds
};

/// The face with the least bending that does so, as far as the refinements reach. A swept face stays one.
PinnedFace pin_face(const SharedSpline& face, const std::vector<Rail>& rails, const PinOptions& options);

struct FaceCorner {
  Vec3 point, normal;
};

/// The face bent, on the knots that it has, to pass through those points with those normals.
SharedSpline pin_corners(const SharedSpline& face, const std::vector<FaceCorner>& corners, const PinOptions& options);

/// In u and in v, of the knot spans that hold the place.
Vec2 span_lengths(const Surface& surface, const Vec2& uv);

/// Faces that are meant to be tangent meet within this angle.
inline constexpr double smooth_join_angle = radians(0.5);

}  // namespace nurbify
