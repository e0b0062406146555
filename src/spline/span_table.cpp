#include "spline/span_table.h"

namespace nurbify {
namespace {

Vec3 integrate_products(const double* coefficients, int order, int a, int b) {
  Vec3 integrals = Vec3::Zero();
  for (int k = 0; k < order; ++k) {
    for (int l = 0; l < order; ++l) {
      const double product = coefficients[k * order + a] * coefficients[l * order + b];
      integrals[0] += product / (k + l + 1);
      if (k >= 1 && l >= 1) integrals[1] += product * k * l / (k + l - 1);
      if (k >= 2 && l >= 2) integrals[2] += product * k * (k - 1) * l * (l - 1) / (k + l - 3);
    }
  }
  return integrals;
}

}  // namespace

SpanTable::SpanTable(const Knots& knots) : degree_(knots.degree) {
  for (int span = degree_; span < knots.count(); ++span) {
    const double start = knots.values[span], end = knots.values[span + 1];
    if (end <= start) continue;
    spans_.push_back({start, end, 1 / (end - start), span - degree_});
    double taylor_factor = 1;
    for (int k = 0; k <= degree_; ++k) {
      const BasisValues derivatives = basis_functions(knots, span, start, k);
      for (int i = 0; i <= degree_; ++i) coefficients_.push_back(derivatives[i] * taylor_factor);
      taylor_factor *= (end - start) / (k + 1);
    }
    for (int a = 0; a <= degree_; ++a)
      for (int b = 0; b <= degree_; ++b)
        product_integrals_.push_back(integrate_products(coefficients(size() - 1), degree_ + 1, a, b));
  }
  span_of_slot_.resize(4 * spans_.size());
  slots_per_unit_ = static_cast<double>(span_of_slot_.size()) / (knots.end() - knots.start());
  for (int slot = 0, span = 0; slot < span_of_slot_.size(); ++slot) {
    // A little early, so that rounding in find() can never start it past the span that it seeks.
    while (spans_[span].end < knots.start() + (slot - 1e-6) / slots_per_unit_) ++span;
    span_of_slot_[slot] = span;
  }
}

}  // namespace nurbify
