#include "spline/surface_evaluator.h"

#include "core/vector_code.h"

namespace nurbify {
namespace {

// The value and both first derivatives of a spline with `Size` numbers in each coefficient. row_of(i) points to the
// coefficients (i, first), (i, first + 1) and so on; summing whole rows first makes long runs for vector code.
template <int Size, class DegreeU, class DegreeV, class RowOf>
auto combine(const SpanTable& u, const SpanTable& v, DegreeU degree_u, DegreeV degree_v, const Vec2& uv,
             const RowOf& row_of) {
  const int span_u = u.find(uv.x()), span_v = v.find(uv.y());
  double value_u[max_order], slope_u[max_order], value_v[max_order], slope_v[max_order];
  u.evaluate(degree_u, span_u, uv.x(), value_u, slope_u);
  v.evaluate(degree_v, span_v, uv.y(), value_v, slope_v);
  const int run = Size * (degree_v + 1);
  double values[Size * max_order], slopes[Size * max_order];
  for (int k = 0; k < run; ++k) values[k] = slopes[k] = 0;
  for (int i = 0; i <= degree_u; ++i) {
    const double* row = row_of(u[span_u].first_function + i, v[span_v].first_function);
#pragma omp simd
    for (int k = 0; k < run; ++k) {
      values[k] += value_u[i] * row[k];
      slopes[k] += slope_u[i] * row[k];
    }
  }
  std::array<Eigen::Matrix<double, Size, 1>, 3> result;
  for (int k = 0; k < Size; ++k) {
    double point = 0, du = 0, dv = 0;
    for (int j = 0; j <= degree_v; ++j) {
      point += value_v[j] * values[Size * j + k];
      du += value_v[j] * slopes[Size * j + k];
      dv += slope_v[j] * values[Size * j + k];
    }
    result[0][k] = point;
    result[1][k] = du;
    result[2][k] = dv;
  }
  return result;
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

// Calls use(tangents_at), with a function that evaluates this kind of surface inside its domain.
template <class Use>
auto SurfaceEvaluator::with_kernel(const Use& use) const {
  const Surface& surface = *surface_;
  const int columns = surface.v.count();
  if (!surface.weights.empty()) {
    return use([&](const Vec2& uv) {
      Eigen::Matrix<double, 4, max_order> row;
      const auto [value, du, dv] = combine<4>(u_, v_, u_.degree(), v_.degree(), uv, [&](int i, int first) {
        for (int j = 0; j <= v_.degree(); ++j)
          row.col(j) = surface.weights[i * columns + first + j] * surface.point(i, first + j).homogeneous();
        return row.data();
      });
      const Vec3 point = value.template head<3>() / value.w();
      return Tangents{point, (du.template head<3>() - du.w() * point) / value.w(),
                      (dv.template head<3>() - dv.w() * point) / value.w()};
    });
  }
  static_assert(sizeof(Vec3) == 3 * sizeof(double));
  return with_degrees(u_.degree(), v_.degree(), [&](auto degree_u, auto degree_v) {
    return with_vector_code([&] {
      return use([&](const Vec2& uv) {
        const auto [point, du, dv] = combine<3>(u_, v_, degree_u, degree_v, uv, [&](int i, int first) {
          return surface.points[i * columns + first].data();
        });
        return Tangents{point, du, dv};
      });
    });
  });
}

Tangents SurfaceEvaluator::tangents(const Vec2& uv) const {
  return with_kernel([&](const auto& tangents_at) { return tangents_at(into_domain(uv)); });
}

FootPoint SurfaceEvaluator::foot_point(const Vec3& target, const Vec2& start, int max_steps, double accuracy) const {
  return with_kernel([&](const auto& tangents_at) {
    const Vec2 uv = into_domain(start);
    return descend_to_foot(tangents_at, target, {uv, tangents_at(uv), 0}, max_steps, accuracy);
  });
}

FootPoint SurfaceEvaluator::foot_point(const Vec3& target, const FootPoint& start, int max_steps,
                                       double accuracy) const {
  return with_kernel(
      [&](const auto& tangents_at) { return descend_to_foot(tangents_at, target, start, max_steps, accuracy); });
}

template <class TangentsAt>
FootPoint SurfaceEvaluator::descend_to_foot(const TangentsAt& tangents_at, const Vec3& target, FootPoint foot,
                                            int max_steps, double accuracy) const {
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
      const Tangents at = tangents_at(uv);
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
