#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

// The value and both first derivatives of the spline whose coefficient (i, j) is coefficient(i * columns + j).
template <class Value, class DegreeU, class DegreeV, class Coefficient>
std::array<Value, 3> combine(const SpanTable& u, const SpanTable& v, DegreeU degree_u, DegreeV degree_v, const Vec2& uv,
                             int columns, const Coefficient& coefficient) {
  const int span_u = u.find(uv.x()), span_v = v.find(uv.y());
  double value_u[max_order], slope_u[max_order], value_v[max_order], slope_v[max_order];
  u.evaluate(degree_u, span_u, uv.x(), value_u, slope_u);
  v.evaluate(degree_v, span_v, uv.y(), value_v, slope_v);
  Value point = Value::Zero(), du = Value::Zero(), dv = Value::Zero();
  for (int i = 0; i <= degree_u; ++i) {
    const int first = (u[span_u].first_function + i) * columns + v[span_v].first_function;
    Value row = Value::Zero(), row_slope = Value::Zero();
    for (int j = 0; j <= degree_v; ++j) {
      const Value& c = coefficient(first + j);
      row += value_v[j] * c;
      row_slope += slope_v[j] * c;
    }
    point += value_u[i] * row;
    du += slope_u[i] * row;
    dv += value_u[i] * row_slope;
  }
  return {point, du, dv};
}

// Whether a step would leave an open domain from its very edge.
bool blocked(const Knots& knots, double t, double step) {
  return !knots.periodic && ((t <= knots.start() && step < 0) || (t >= knots.end() && step > 0));
}

}  // namespace

Vec2 SurfaceEvaluator::into_domain(const Vec2& uv) const {
  const auto inside = [](const Knots& knots, double t) {
    return t >= knots.start() && t <= knots.end() ? t : nurbify::into_domain(knots, t);
  };
  return {inside(surface_->u, uv.x()), inside(surface_->v, uv.y())};
}

[[gnu::flatten]] Tangents SurfaceEvaluator::tangents(const Vec2& uv) const {
  const Surface& surface = *surface_;
  const Vec2 inside = into_domain(uv);
  if (surface.weights.empty()) {
    return with_degrees(u_.degree(), v_.degree(), [&](auto degree_u, auto degree_v) {
      const auto [point, du, dv] = combine<Vec3>(u_, v_, degree_u, degree_v, inside, surface.v.count(),
                                                 [&](int i) -> const Vec3& { return surface.points[i]; });
      return Tangents{point, du, dv};
    });
  }
  const auto [value, du, dv] = combine<Eigen::Vector4d>(
      u_, v_, u_.degree(), v_.degree(), inside, surface.v.count(),
      [&](int i) -> Eigen::Vector4d { return surface.weights[i] * surface.points[i].homogeneous(); });
  const Vec3 point = value.head<3>() / value.w();
  return {point, (du.head<3>() - du.w() * point) / value.w(), (dv.head<3>() - dv.w() * point) / value.w()};
}

FootPoint SurfaceEvaluator::foot_point(const Vec3& target, const Vec2& start, int max_steps, double accuracy) const {
  FootPoint foot{into_domain(start), tangents(start), 0};
  double squared = (target - foot.at.point).squaredNorm();
  for (int count = 0; count < max_steps; ++count) {
    const Vec3 offset = target - foot.at.point;
    const Vec2 slope(offset.dot(foot.at.du), offset.dot(foot.at.dv));
    const double damping = 1e-12 * (foot.at.du.squaredNorm() + foot.at.dv.squaredNorm());
    if (damping == 0) break;
    const double e = foot.at.du.squaredNorm() + damping, f = foot.at.du.dot(foot.at.dv),
                 g = foot.at.dv.squaredNorm() + damping;
    Vec2 step = Vec2(g * slope.x() - f * slope.y(), e * slope.y() - f * slope.x()) / (e * g - f * f);
    if (blocked(surface_->u, foot.uv.x(), step.x()) || blocked(surface_->v, foot.uv.y(), step.y())) {
      // Slide along whichever one parameter is free to move and gains more.
      const Vec2 alone(blocked(surface_->u, foot.uv.x(), slope.x()) ? 0 : slope.x() / e,
                       blocked(surface_->v, foot.uv.y(), slope.y()) ? 0 : slope.y() / g);
      step = alone.x() * slope.x() > alone.y() * slope.y() ? Vec2(alone.x(), 0) : Vec2(0, alone.y());
    }
    if (!(step.dot(slope) > 2 * accuracy * squared + 1e-30 * foot.at.point.squaredNorm())) break;

    const double spans = std::max(std::abs(step.x()) * u_[u_.find(foot.uv.x())].inverse_length,
                                  std::abs(step.y()) * v_[v_.find(foot.uv.y())].inverse_length);
    if (spans > 2) step *= 2 / spans;
    bool moved = false;
    for (int tries = 0; tries < 6 && !moved; ++tries) {
      const Vec2 uv = into_domain(foot.uv + step);
      const Tangents at = tangents(uv);
      const double reached = (target - at.point).squaredNorm(), promised = step.dot(slope);
      // Far out on the convex side a full step overshoots the foot and gains almost nothing: shorten it.
      moved = reached < squared - (tries < 2 ? 0.2 * promised : 0);
      if (moved) {
        foot = {uv, at, 0};
        squared = reached;
      }
      step *= tries < 2 ? 0.5 : 0.25;
    }
    if (!moved) break;
  }
  foot.distance = std::sqrt(squared);
  return foot;
}

}  // namespace nurbify
