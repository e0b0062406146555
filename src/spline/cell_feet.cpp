// One walk at a time waits for each step's result. Here every target takes the same Gauss-Newton steps, one in each
// lane of the vector, and those that they do not settle are left to the caller.
#include "spline/cell_feet.h"

#include "core/vector_code.h"

namespace nurbify {

bool CellFeet::serves(const SurfaceEvaluator& surface) {
  return surface.u().degree() == 3 && surface.v().degree() == 3 && surface.surface().weights.empty();
}

void CellFeet::load(const SurfaceEvaluator& surface, int span_u, int span_v) {
  if (surface_ == &surface && span_u_ == span_u && span_v_ == span_v) return;
  surface_ = &surface, span_u_ = span_u, span_v_ = span_v;
  using Square = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;
  const Eigen::Map<const Square> in_u(surface.u().coefficients(span_u)), in_v(surface.v().coefficients(span_v));
  for (int axis = 0; axis < 3; ++axis) {
    Square net;
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j < 4; ++j)
        net(i, j) = surface.surface().point(surface.u()[span_u].first_function + i,
                                            surface.v()[span_v].first_function + j)[axis];
    Square::Map(coefficients_[axis][0]) = in_u * net * in_v.transpose();
  }
}

CellFeet::Feet CellFeet::find(const SurfaceEvaluator& surface, const FootPoint& start, std::span<const Vec3> targets,
                              double accuracy) {
  constexpr int evaluations = 3;
  load(surface, surface.u().find(start.uv.x()), surface.v().find(start.uv.y()));
  const SpanTable::Span &span_u = surface.u()[span_u_], &span_v = surface.v()[span_v_];
  double target[3][batch], s[batch], t[batch], next_s[batch], next_t[batch], squared[batch], gain[batch];
  for (std::size_t k = 0; k < batch; ++k) {
    for (int axis = 0; axis < 3; ++axis) target[axis][k] = targets[std::min(k, targets.size() - 1)][axis];
    next_s[k] = surface.u().local(span_u_, start.uv.x());
    next_t[k] = surface.v().local(span_v_, start.uv.y());
  }
  with_vector_code([&] {
    for (int evaluation = 0; evaluation < evaluations; ++evaluation) {
#pragma omp simd
      for (std::size_t k = 0; k < batch; ++k) {
        const double u = s[k] = next_s[k], v = t[k] = next_t[k];
        double e = 0, f = 0, g = 0, pull_u = 0, pull_v = 0, distance = 0;
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
          double point = 0, du = 0, dv = 0;
#pragma GCC unroll 4
          for (int i = 3; i >= 0; --i) {
            const double* c = coefficients_[axis][i];
            du = du * u + point;
            point = point * u + (((c[3] * v + c[2]) * v + c[1]) * v + c[0]);
            dv = dv * u + ((3 * c[3] * v + 2 * c[2]) * v + c[1]);
          }
          const double offset = target[axis][k] - point;
          e += du * du, f += du * dv, g += dv * dv;
          pull_u += offset * du, pull_v += offset * dv, distance += offset * offset;
        }
        const double inverse = 1 / (e * g - f * f), step_u = (g * pull_u - f * pull_v) * inverse,
                     step_v = (e * pull_v - f * pull_u) * inverse;
        next_s[k] = u + step_u, next_t[k] = v + step_v;
        squared[k] = distance, gain[k] = step_u * pull_u + step_v * pull_v;
      }
    }
  });
  Feet feet;
  for (std::size_t k = 0; k < batch; ++k) {
    const bool is_settled = s[k] >= 0 && s[k] <= 1 && t[k] >= 0 && t[k] <= 1 && gain[k] <= 2 * accuracy * squared[k];
    feet.u[k] = span_u.start + s[k] * (span_u.end - span_u.start);
    feet.v[k] = span_v.start + t[k] * (span_v.end - span_v.start);
    feet.squared_distance[k] = is_settled ? squared[k] : HUGE_VAL;
  }
  return feet;
}

}  // namespace nurbify
