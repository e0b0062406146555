// A basis prepared for many evaluations: each span's functions as polynomials, and a grid that finds the span.
#pragma once

#include <algorithm>
#include <vector>

#include "spline/knots.h"

namespace nurbify {

/// Spans are numbered from 0 and are never empty, unlike the knot intervals that find_span() counts.
class SpanTable {
 public:
  struct Span {
    double start, end, inverse_length;
    int first_function;  ///< the first of the degree + 1 control points that act here
  };

  explicit SpanTable(const Knots& knots);

  int degree() const { return degree_; }
  int size() const { return static_cast<int>(spans_.size()); }
  const Span& operator[](int span) const { return spans_[span]; }

  /// The span that holds t, which must lie in the domain.
  int find(double t) const {
    const int slot = static_cast<int>((t - spans_.front().start) * slots_per_unit_);
    int span = span_of_slot_[std::clamp(slot, 0, static_cast<int>(span_of_slot_.size()) - 1)];
    while (t >= spans_[span].end && span + 1 < size()) ++span;
    return span;
  }

  /// Where t lies in the span, from 0 to 1.
  double local(int span, double t) const { return (t - spans_[span].start) * spans_[span].inverse_length; }

  /// Entry k * (degree + 1) + i is the coefficient of local^k in the span's i-th function.
  const double* coefficients(int span) const { return &coefficients_[span * (degree_ + 1) * (degree_ + 1)]; }

  /// The integrals, over the span's local coordinate, of the product of its functions a and b, of their first
  /// derivatives, and of their second derivatives.
  const Vec3& product_integrals(int span, int a, int b) const {
    return product_integrals_[(span * (degree_ + 1) + a) * (degree_ + 1) + b];
  }

  /// The span's functions at t, and their first derivatives. `degree` is this table's, as an int or, to have the
  /// loops unrolled, a std::integral_constant.
  template <class Degree>
  void evaluate(Degree degree, int span, double t, double* values, double* slopes) const {
    const double s = local(span, t);
    const double* c = coefficients(span);
    for (int i = 0; i <= degree; ++i) {
      double value = c[degree * (degree + 1) + i], slope = 0;
      for (int k = degree - 1; k >= 0; --k) {
        slope = slope * s + value;
        value = value * s + c[k * (degree + 1) + i];
      }
      values[i] = value;
      slopes[i] = slope * spans_[span].inverse_length;
    }
  }

 private:
  int degree_;
  std::vector<Span> spans_;
  std::vector<double> coefficients_;
  std::vector<Vec3> product_integrals_;
  std::vector<int> span_of_slot_;
  double slots_per_unit_;
};

/// Calls body(degree_u, degree_v), with compile-time constants in the bicubic case.
template <class Body>
decltype(auto) with_degrees(int degree_u, int degree_v, const Body& body) {
  constexpr std::integral_constant<int, 3> cubic;
  if (degree_u == 3 && degree_v == 3) return body(cubic, cubic);
  return body(degree_u, degree_v);
}

}  // namespace nurbify
