#include "cad/step_geometry.h"

#include <span>

#include "spline/knots.h"

namespace nurbify {
namespace {

std::string real(double value) { return StepText::real(value); }

std::string reals(std::span<const double> values, int digits = 0) {
  std::vector<std::string> items;
  for (const double value : values) items.push_back(StepText::real(value, digits));
  return StepText::list(items);
}

std::string multiplicities(const Knots& knots) {
  std::vector<std::string> items;
  for (const double t : breakpoints(knots)) items.push_back(std::to_string(std::ranges::count(knots.values, t)));
  return StepText::list(items);
}

bool is_closed(const Surface& surface, int direction) {
  const int rows = surface.u.count(), columns = surface.v.count();
  const double reach = 1e-9 * (surface.points[0] - surface.point(rows / 2, columns / 2)).norm();
  for (int k = 0; k < (direction == 0 ? columns : rows); ++k) {
    const Vec3 gap = direction == 0 ? surface.point(0, k) - surface.point(rows - 1, k)
                                    : surface.point(k, 0) - surface.point(k, columns - 1);
    if (gap.norm() > reach) return false;
  }
  return true;
}

}  // namespace

template <class Point>
int StepGeometry::cartesian_point(const Point& point, int digits) {
  return text_.add("CARTESIAN_POINT('',{})", reals({point.data(), Point::RowsAtCompileTime}, digits));
}

template <class Point>
int StepGeometry::direction(const Point& direction) {
  const Point unit = direction.normalized();
  return text_.add("DIRECTION('',{})", reals({unit.data(), Point::RowsAtCompileTime}));
}

template <class Point>
int StepGeometry::line(const Point& origin, const Point& velocity) {
  const int start = cartesian_point(origin, 0);
  const int vector = text_.add("VECTOR('',#{},{})", direction(velocity), StepText::real(velocity.norm(), 15));
  return text_.add("LINE('',#{},#{})", start, vector);
}

template <class Point>
int StepGeometry::spline(const Curve<Point>& curve, int digits) {
  std::vector<int> points;
  for (const Point& point : curve.points) points.push_back(cartesian_point(point, digits));
  const std::string form = fmt::format("{},{},.UNSPECIFIED.,.F.,.F.", curve.knots.degree, StepText::references(points));
  const std::string knots =
      fmt::format("{},{},.UNSPECIFIED.", multiplicities(curve.knots), reals(breakpoints(curve.knots)));
  if (curve.weights.empty()) return text_.add("B_SPLINE_CURVE_WITH_KNOTS('',{},{})", form, knots);
  return text_.add(
      "(BOUNDED_CURVE()B_SPLINE_CURVE({})B_SPLINE_CURVE_WITH_KNOTS({})CURVE()GEOMETRIC_REPRESENTATION_ITEM()"
      "RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM(''))",
      form, knots, reals(curve.weights));
}

int StepGeometry::point(const Vec3& point) { return cartesian_point(point, 0); }

int StepGeometry::frame(const Vec3& origin, const Vec3& axis, const Vec3& reference) {
  const int parts[] = {point(origin), direction(axis), direction(reference)};
  return text_.add("AXIS2_PLACEMENT_3D('',#{},#{},#{})", parts[0], parts[1], parts[2]);
}

int StepGeometry::curve(const EdgeCurve& curve) {
  if (curve.type == CurveType::spline) return spline(curve.spline, spline_digits_);
  if (curve.type == CurveType::line) return line(curve.origin, curve.x);
  const int place = frame(curve.origin, curve.x.cross(curve.y), curve.x);
  if (curve.type == CurveType::circle) return text_.add("CIRCLE('',#{},{})", place, real(curve.x.norm()));
  return text_.add("ELLIPSE('',#{},{},{})", place, real(curve.x.norm()), real(curve.y.norm()));
}

int StepGeometry::trim(const Curve2& curve, bool as_line) {
  if (!as_line || curve.points.size() > 2) return spline(curve, 15);
  Vec2 velocity = (curve.points[1] - curve.points[0]) / (curve.knots.end() - curve.knots.start());
  // Open CASCADE tells the two sides of a cone's seam apart at infinity, where the least slant counts.
  if (std::abs(curve.points[1].x() - curve.points[0].x()) <
      1e-9 * std::abs(curve.points[1].y() - curve.points[0].y()) + 1e-12)
    velocity.x() = 0;
  return line<Vec2>(curve.points[0] - curve.knots.start() * velocity, velocity);
}

int StepGeometry::surface(const Surface& spline) {
  const int columns = spline.v.count();
  std::vector<std::string> rows, weights;
  for (int i = 0; i < spline.u.count(); ++i) {
    std::vector<int> row;
    for (int j = 0; j < columns; ++j) row.push_back(cartesian_point(spline.point(i, j), spline_digits_));
    rows.push_back(StepText::references(row));
    if (!spline.weights.empty()) weights.push_back(reals(std::span(spline.weights).subspan(1L * i * columns, columns)));
  }
  const std::string form =
      fmt::format("{},{},{},.UNSPECIFIED.,{},{},.F.", spline.u.degree, spline.v.degree, StepText::list(rows),
                  StepText::logical(is_closed(spline, 0)), StepText::logical(is_closed(spline, 1)));
  const std::string knots = fmt::format("{},{},{},{},.UNSPECIFIED.", multiplicities(spline.u), multiplicities(spline.v),
                                        reals(breakpoints(spline.u)), reals(breakpoints(spline.v)));
  if (weights.empty()) return text_.add("B_SPLINE_SURFACE_WITH_KNOTS('',{},{})", form, knots);
  return text_.add(
      "(BOUNDED_SURFACE()B_SPLINE_SURFACE({})B_SPLINE_SURFACE_WITH_KNOTS({})GEOMETRIC_REPRESENTATION_ITEM()"
      "RATIONAL_B_SPLINE_SURFACE({})REPRESENTATION_ITEM('')SURFACE())",
      form, knots, StepText::list(weights));
}

int StepGeometry::surface(const Extrusion& extrusion) {
  const int profile = spline(extrusion.profile, spline_digits_);
  return text_.add("SURFACE_OF_LINEAR_EXTRUSION('',#{},#{})", profile,
                   text_.add("VECTOR('',#{},1.)", direction(extrusion.velocity)));
}

int StepGeometry::surface(const Revolution& revolution) {
  const int parts[] = {spline(revolution.profile, spline_digits_), point(revolution.origin),
                       direction(revolution.axis)};
  return text_.add("SURFACE_OF_REVOLUTION('',#{},#{})", parts[0],
                   text_.add("AXIS1_PLACEMENT('',#{},#{})", parts[1], parts[2]));
}

int StepGeometry::surface(const ExactSurface& exact) {
  const int place = frame(exact.origin, exact.axis, exact.reference);
  const std::string radius = real(exact.radius);
  switch (exact.type) {
    case SurfaceType::plane:
      return text_.add("PLANE('',#{})", place);
    case SurfaceType::cylinder:
      return text_.add("CYLINDRICAL_SURFACE('',#{},{})", place, radius);
    case SurfaceType::cone:
      return text_.add("CONICAL_SURFACE('',#{},{},{})", place, radius, real(exact.half_angle));
    case SurfaceType::sphere:
      return text_.add("SPHERICAL_SURFACE('',#{},{})", place, radius);
    default:
      if (exact.radius < exact.minor_radius)
        return text_.add("DEGENERATE_TOROIDAL_SURFACE('',#{},{},{},.T.)", place, radius, real(exact.minor_radius));
      return text_.add("TOROIDAL_SURFACE('',#{},{},{})", place, radius, real(exact.minor_radius));
  }
}

}  // namespace nurbify
