#include "spline/span_table.h"

namespace nurbify {
namespace {

// The integrals over [0, 1] of the products of two powers, of their slopes, and of their second derivatives.
constexpr auto power_integrals = [] {
  std::array<std::array<std::array<double, 3>, max_order>, max_order> table{};
  for (int k = 0; k < max_order; ++k)
    for (int l = 0; l < max_order; ++l)
      table[k][l] = {1.0 / (k + l + 1), k >= 1 && l >= 1 ? 1.0 * k * l / (k + l - 1) : 0,
                     k >= 2 && l >= 2 ? 1.0 * k * (k - 1) * l * (l - 1) / (k + l - 3) : 0};
  return table;
}();

Vec3 integrate_products(const double* coefficients, int order, int a, int b) {
  Vec3 integrals = Vec3::Zero();
  for (int k = 0; k < order; ++k)
    for (int l = 0; l < order; ++l)
      integrals += coefficients[k * order + a] * coefficients[l * order + b] * Vec3(power_integrals[k][l].data());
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
