// The points, curves and surfaces of ISO 10303-42. Each function adds entities, and returns the number of the last.
#pragma once

#include <optional>

#include "cad/step_text.h"
#include "cad/swept_surfaces.h"
#include "nurbify/exact.h"

namespace nurbify {

class StepGeometry {
 public:
  /// Control points of splines in space are rounded to `spline_digits`, unless that is 0. All else is written in full.
  StepGeometry(StepText& text, int spline_digits) : text_(text), spline_digits_(spline_digits) {}

  int point(const Vec3& point);
  int frame(const Vec3& origin, const Vec3& axis, const Vec3& reference);
  int curve(const EdgeCurve& curve);
  /// With `as_line`, a straight curve is written as a line without ends.
  int trim(const Curve2& curve, bool as_line);
  int surface(const Surface& spline);
  /// Its v is the length along the velocity.
  int surface(const Extrusion& extrusion);
  /// Its parameters are those that Revolution::in_file() gives.
  int surface(const Revolution& revolution);
  /// Never hollow: its normal points away from the axis. A cone's v runs along the axis.
  int surface(const ExactSurface& exact);

 private:
  template <class Point>
  int cartesian_point(const Point& point, int digits);
  template <class Point>
  int direction(const Point& direction);
  template <class Point>
  int line(const Point& origin, const Point& velocity);
  template <class Point>
  int spline(const Curve<Point>& curve, int digits);

  StepText& text_;
  int spline_digits_;
};

}  // namespace nurbify
