// Spans are searched in the order of the distance to the box of their control points, which holds them, and each from
// more starting points than its squared distance can have minima.
#include "spline/curve_foot.h"

#include <limits>

#include "core/geometry.h"

namespace nurbify {

template <class Point>
CurveFoot closest_point(const Curve<Point>& curve, const Point& target) {
  const Knots& knots = curve.knots;
  std::vector<std::pair<double, int>> spans;
  for (int span = knots.degree; span < knots.count(); ++span)
    if (knots.values[span] < knots.values[span + 1])
      spans.emplace_back(
          bounding_box(std::span(curve.points).subspan(span - knots.degree, knots.degree + 1)).exteriorDistance(target),
          span);
  std::ranges::sort(spans);

  const int parts = 3 * knots.degree;
  CurveFoot best{knots.start(), std::numeric_limits<double>::infinity()};
  for (const auto& [lower_bound, span] : spans) {
    if (lower_bound >= best.distance) break;
    const double start = knots.values[span], end = knots.values[span + 1];
    for (int part = 0; part < parts; ++part) {
      const CurveFoot foot =
          nearby_foot(curve, target, std::lerp(start, end, (part + 0.5) / parts), start, std::nextafter(end, start));
      if (foot.distance < best.distance) best = foot;
    }
  }
  return best;
}
template CurveFoot closest_point(const Curve2&, const Vec2&);
template CurveFoot closest_point(const Curve3&, const Vec3&);

}  // namespace nurbify
