// Points and derivatives of any order. A rational derivative follows from Leibniz's rule on (weight * point).
#include "nurbify/nurbs.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

double binomial(int n, int k) {
  double value = 1;
  for (int i = 1; i <= k; ++i) value = value * (n - k + i) / i;
  return value;
}

template <class Point>
Point evaluate_curve(const Curve<Point>& curve, double t, int order) {
  const Knots& knots = curve.knots;
  t = into_domain(knots, t);
  const int span = find_span(knots, t), first = span - knots.degree;
  const auto weighted = [&](int k) {
    const BasisValues basis = basis_functions(knots, span, t, k);
    std::pair<Point, double> sum{Point::Zero(), 0};
    for (int i = 0; i <= knots.degree; ++i) {
      const double share = basis[i] * (curve.weights.empty() ? 1 : curve.weights[first + i]);
      sum.first += share * curve.points[first + i];
      sum.second += share;
    }
    return sum;
  };
  if (curve.weights.empty()) return weighted(order).first;

  std::vector<Point> derivatives(order + 1);
  std::vector<double> weights(order + 1);
  for (int k = 0; k <= order; ++k) {
    std::tie(derivatives[k], weights[k]) = weighted(k);
    for (int i = 1; i <= k; ++i) derivatives[k] -= binomial(k, i) * weights[i] * derivatives[k - i];
    derivatives[k] /= weights[0];
  }
  return derivatives[order];
}

}  // namespace

Vec2 evaluate(const Curve2& curve, double t, int order) { return evaluate_curve(curve, t, order); }
Vec3 evaluate(const Curve3& curve, double t, int order) { return evaluate_curve(curve, t, order); }

Vec3 evaluate(const Surface& surface, const Vec2& uv, int order_u, int order_v) {
  const double u = into_domain(surface.u, uv.x()), v = into_domain(surface.v, uv.y());
  const int span_u = find_span(surface.u, u), span_v = find_span(surface.v, v);
  const auto weighted = [&](int k, int l) {
    const BasisValues along_u = basis_functions(surface.u, span_u, u, k);
    const BasisValues along_v = basis_functions(surface.v, span_v, v, l);
    std::pair<Vec3, double> sum{Vec3::Zero(), 0};
    for (int i = 0; i <= surface.u.degree; ++i) {
      for (int j = 0; j <= surface.v.degree; ++j) {
        const int index = (span_u - surface.u.degree + i) * surface.v.count() + span_v - surface.v.degree + j;
        const double share = along_u[i] * along_v[j] * (surface.weights.empty() ? 1 : surface.weights[index]);
        sum.first += share * surface.points[index];
        sum.second += share;
      }
    }
    return sum;
  };
  if (surface.weights.empty()) return weighted(order_u, order_v).first;

  const auto at = [&](int k, int l) { return k * (order_v + 1) + l; };
  std::vector<Vec3> derivatives(at(order_u, order_v) + 1);
  std::vector<double> weights(derivatives.size());
  for (int k = 0; k <= order_u; ++k) {
    for (int l = 0; l <= order_v; ++l) {
      Vec3& derivative = derivatives[at(k, l)];
      std::tie(derivative, weights[at(k, l)]) = weighted(k, l);
      for (int i = 0; i <= k; ++i)
        for (int j = i == 0 ? 1 : 0; j <= l; ++j)
          derivative -= binomial(k, i) * binomial(l, j) * weights[at(i, j)] * derivatives[at(k - i, l - j)];
      derivative /= weights[0];
    }
  }
  return derivatives.back();
}

}  // namespace nurbify
