#include "spline/span_table.h"

namespace nurbify {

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
