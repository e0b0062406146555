// The slopes at the points solve a tridiagonal system, and each control point is the blossom of the piece beside it.
#include "spline/interpolate.h"

#include "core/polyline.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

// The derivative at point `at` of the Lagrange polynomial through it and up to three more, taken in steps of `way`.
template <class Point>
Point end_slope(const std::vector<double>& t, const std::vector<Point>& points, int at, int way) {
  const int count = std::min<int>(4, t.size());
  Point slope = Point::Zero();
  for (int j = 1; j < count; ++j) {
    double weight = 1 / (t[at + way * j] - t[at]);
    for (int k = 1; k < count; ++k)
      if (k != j) weight *= (t[at] - t[at + way * k]) / (t[at + way * j] - t[at + way * k]);
    slope += weight * (points[at + way * j] - points[at]);
  }
  return slope;
}

}  // namespace

template <class Point>
Curve<Point> interpolate(const std::vector<double>& t, const std::vector<Point>& points) {
  return interpolate(t, points, end_slope(t, points, 0, 1), end_slope(t, points, static_cast<int>(t.size()) - 1, -1));
}

template <class Point>
Curve<Point> interpolate(const std::vector<double>& t, const std::vector<Point>& points, const Point& first_slope,
                         const Point& last_slope) {
  const int last = static_cast<int>(t.size()) - 1;
  const auto step = [&](int i) { return t[i + 1] - t[i]; };
  const auto chord = [&](int i) -> Point { return (points[i + 1] - points[i]) / step(i); };
  std::vector<Point> slopes(t.size(), first_slope);
  std::vector<double> upper(t.size());
  for (int i = 1; i < last; ++i) {
    const double pivot = 2 * (step(i - 1) + step(i)) - step(i) * upper[i - 1];
    upper[i] = step(i - 1) / pivot;
    slopes[i] = (3 * (step(i) * chord(i - 1) + step(i - 1) * chord(i)) - step(i) * slopes[i - 1]) / pivot;
  }
  slopes[last] = last_slope;
  for (int i = last - 1; i > 0; --i) slopes[i] -= upper[i] * slopes[i + 1];

  Curve<Point> curve{knots_from_breaks(3, t), {points[0], points[0] + step(0) / 3 * slopes[0]}};
  for (int i = 1; i < last; ++i) {
    const Point second = (6 * chord(i) - 4 * slopes[i] - 2 * slopes[i + 1]) / step(i);
    curve.points.push_back(points[i] + (step(i) - step(i - 1)) / 3 * slopes[i] - step(i - 1) * step(i) / 6 * second);
  }
  curve.points.push_back(points[last] - step(last - 1) / 3 * slopes[last]);
  curve.points.push_back(points[last]);
  return curve;
}

template <class Point>
Curve<Point> interpolate_closely(const std::function<Point(double)>& function, std::vector<double> parameters,
                                 const std::function<double(const Point&, const Point&)>& gap, double accuracy) {
  constexpr int most_halvings = 8;
  const std::size_t most_points = 8 * parameters.size() + 256;
  std::vector<Point> points;
  for (const double t : parameters) points.push_back(function(t));
  for (int round = 0;; ++round) {
    Curve<Point> curve = interpolate(parameters, points);
    if (round == most_halvings || points.size() > most_points) return curve;
    std::vector<double> finer{parameters[0]};
    std::vector<Point> more{points[0]};
    for (std::size_t i = 1; i < parameters.size(); ++i) {
      const double middle = (parameters[i - 1] + parameters[i]) / 2;
      if (const Point wanted = function(middle); gap(evaluate(curve, middle), wanted) > accuracy) {
        finer.push_back(middle);
        more.push_back(wanted);
      }
      finer.push_back(parameters[i]);
      more.push_back(points[i]);
    }
    if (more.size() == points.size()) return curve;
    parameters = std::move(finer);
    points = std::move(more);
  }
}

Curve3 interpolate_course(std::vector<Vec3> points) {
  constexpr double least_headway = 0.5;
  const Curve3 free = interpolate(shares_along(points), points);
  const double length = distances_along(points).back();
  const std::size_t given = points.size();
  for (const Vec3& slope : {evaluate(free, 0, 1), Vec3(-evaluate(free, 1, 1))}) {
    if (const Vec3 end = points[0], chord = points[1] - end; slope.dot(chord.normalized()) < least_headway * length)
      points.insert(points.begin() + 1, {end + chord / 3, end + 2 * chord / 3});
    std::ranges::reverse(points);
  }
  return points.size() == given ? free : interpolate(shares_along(points), points);
}

#define NURBIFY_INTERPOLATE(Point)                                                                       \
  template Curve<Point> interpolate(const std::vector<double>&, const std::vector<Point>&);              \
  template Curve<Point> interpolate(const std::vector<double>&, const std::vector<Point>&, const Point&, \
                                    const Point&);                                                       \
  template Curve<Point> interpolate_closely(const std::function<Point(double)>&, std::vector<double>,    \
                                            const std::function<double(const Point&, const Point&)>&, double);
NURBIFY_INTERPOLATE(Vec2)
NURBIFY_INTERPOLATE(Vec3)

}  // namespace nurbify
