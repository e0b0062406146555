// Cubic Hermite interpolation, with spans halved until they are close enough. It is local, and so cannot ripple.
#include "cad/edge_curve.h"

#include "analytic/curves.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

constexpr int samples_per_span = 8, deepest = 16;

struct Node {
  double t;
  Vec3 point, tangent;
};

class HermiteFitter {
 public:
  HermiteFitter(const FaceSurface& surface, const Curve2& trim, double tolerance)
      : surface_(surface), trim_(trim), tolerance_(tolerance) {}

  Curve3 fit() && {
    const std::vector<double> spans = breakpoints(trim_.knots);
    Node last = node(spans[0]);
    breaks_ = {last.t};
    points_ = {last.point};
    for (std::size_t i = 1; i < spans.size(); ++i) {
      const Node next = node(spans[i]);
      add(last, next, 0);
      last = next;
    }
    breaks_.pop_back();
    points_.push_back(last.point);
    return {knots_from_breaks(3, breaks_), std::move(points_)};
  }

 private:
  Node node(double t) const {
    const Tangents at = surface_.tangents(evaluate(trim_, t));
    const Vec2 direction = evaluate(trim_, t, 1);
    return {t, at.point, direction.x() * at.du + direction.y() * at.dv};
  }

  // With double knots, a span's two inner Bezier points are the spline's control points.
  void add(const Node& from, const Node& to, int depth) {
    const double third = (to.t - from.t) / 3;
    const Vec3 first = from.point + third * from.tangent, second = to.point - third * to.tangent;
    const int steps =
        std::max(samples_per_span, surface_.sampling_steps(evaluate(trim_, from.t), evaluate(trim_, to.t)));
    for (int i = 1; i < steps && depth < deepest; ++i) {
      const double s = static_cast<double>(i) / steps, r = 1 - s;
      const Vec3 offset =
          3 * r * s * (r * (first - from.point) + s * (second - from.point)) + s * s * s * (to.point - from.point);
      if ((surface_.tangents(evaluate(trim_, std::lerp(from.t, to.t, s))).point - from.point - offset).norm() <=
          tolerance_)
        continue;
      const Node middle = node((from.t + to.t) / 2);
      add(from, middle, depth + 1);
      return add(middle, to, depth + 1);
    }
    breaks_.insert(breaks_.end(), 2, to.t);
    points_.insert(points_.end(), {first, second});
  }

  const FaceSurface& surface_;
  const Curve2& trim_;
  double tolerance_;
  std::vector<double> breaks_;
  std::vector<Vec3> points_;
};

// The direction in which a straight trim curve runs, or -1 if it is not along u or v or leaves the domain.
int isocurve_direction(const Surface& surface, const Curve2& trim) {
  if (trim.points.size() != 2 || !trim.weights.empty()) return -1;
  const Vec2 &from = trim.points[0], &to = trim.points[1];
  const int direction = from.y() == to.y() ? 0 : 1;
  const Knots& knots = direction == 0 ? surface.u : surface.v;
  const auto [low, high] = std::minmax(from[direction], to[direction]);
  const bool inside = knots.periodic || (low >= knots.start() && high <= knots.end());
  return inside && low < high && from[1 - direction] == to[1 - direction] ? direction : -1;
}

Curve3 along_isocurve(const Surface& surface, const Curve2& trim, int direction) {
  const double from = trim.points[0][direction], to = trim.points[1][direction];
  Curve3 curve =
      subcurve(isocurve(surface, direction, trim.points[0][1 - direction]), std::min(from, to), std::max(from, to));
  if (from > to) curve = reversed(std::move(curve));
  const double start = curve.knots.start(), length = curve.knots.end() - start;
  for (double& knot : curve.knots.values)
    knot = std::lerp(trim.knots.start(), trim.knots.end(), (knot - start) / length);
  return curve;
}

}  // namespace

Curve3 edge_curve(const FaceSurface& surface, const Curve2& trim, double tolerance) {
  const int direction = isocurve_direction(surface.spline(), trim);
  return direction >= 0 ? along_isocurve(surface.spline(), trim, direction)
                        : HermiteFitter(surface, trim, tolerance).fit();
}

double edge_error(const EdgeCurve& curve, const FaceSurface& surface, const Curve2& trim) {
  const std::vector<double> breaks =
      breakpoints(curve.spline.points.size() > trim.points.size() ? curve.spline.knots : trim.knots);
  double error = 0;
  for (std::size_t span = 1; span < breaks.size(); ++span) {
    const int steps =
        samples_per_span + surface.sampling_steps(evaluate(trim, breaks[span - 1]), evaluate(trim, breaks[span]));
    for (int i = 0; i <= steps; ++i) {
      const double t = std::lerp(breaks[span - 1], breaks[span], static_cast<double>(i) / steps);
      error = std::max(error, (point_at(curve, t) - surface.tangents(evaluate(trim, t)).point).norm());
    }
  }
  return error;
}

}  // namespace nurbify
