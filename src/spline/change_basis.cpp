// A control point is the blossom of the spline at its basis function's inner knots, whichever span of the function's
// support the polynomial is taken from (Ramshaw 1989). With the first such span this is the Oslo algorithm (Cohen,
// Lyche and Riesenfeld 1980). The blossom of one degree more is the mean over leaving out each argument.
#include "spline/change_basis.h"

#include <algorithm>
#include <cmath>

#include "spline/control_net.h"

namespace nurbify {
namespace {

BasisRow row_of(const Knots& from, const Knots& to, int i) {
  int first_span = i;
  while (first_span < i + to.degree && to.values[first_span + 1] <= to.values[first_span]) ++first_span;
  const double inside = (to.values[first_span] + to.values[first_span + 1]) / 2, period = from.end() - from.start();
  const double shift = from.periodic ? period * std::floor((inside - from.start()) / period) : 0;
  const int span = find_span(from, inside - shift);

  BasisRow row{span - from.degree, {}};
  const int terms = to.degree > from.degree ? to.degree : 1;
  for (int term = 0; term < terms; ++term) {
    BasisValues arguments{};
    for (int k = 0; k < from.degree; ++k) arguments[k] = to.values[i + 1 + k + (terms > 1 && k >= term)] - shift;
    const BasisValues weights = blossom_weights(from, span, arguments.data());
    for (int k = 0; k <= from.degree; ++k) row.weights[k] += weights[k] / terms;
  }
  return row;
}

// Each control point of `to`, from those of `from`.
std::vector<BasisRow> basis_change(const Knots& from, const Knots& to) {
  std::vector<BasisRow> rows(to.count());
  for (int i = 0; i < to.count(); ++i)
    rows[i] = i < to.distinct_count() ? row_of(from, to, i) : rows[i - to.distinct_count()];
  return rows;
}

ControlNet combine(const ControlNet& net, int degree, const std::vector<BasisRow>& rows) {
  ControlNet result = ControlNet::Zero(std::ssize(rows), net.cols());
  for (int i = 0; i < rows.size(); ++i)
    for (int k = 0; k <= degree; ++k) result.row(i) += rows[i].weights[k] * net.row(rows[i].first + k);
  return result;
}

template <class Spline>
Spline change_first_basis(Spline spline, Knots Spline::*basis, const Knots& to) {
  Knots& from = spline.*basis;
  if (from == to) return spline;
  set_control_net(spline, combine(control_net(spline, from.count()), from.degree, basis_change(from, to)));
  from = to;
  return spline;
}

}  // namespace

Knots restricted(const Knots& knots, double start, double end) {
  const double period = knots.end() - knots.start();
  // An end that rounding has put just beside a knot must not leave a sliver of a span.
  const double margin = 1e-12 * std::min(period, end - start);
  const auto turn_of = [&](double t) {
    return knots.periodic ? static_cast<int>(std::floor((t - knots.start()) / period)) : 0;
  };
  std::vector<double> breaks{start};
  for (int turn = turn_of(start); turn <= turn_of(end); ++turn)
    for (int i = knots.degree; i < knots.count(); ++i)
      if (const double t = knots.values[i] + turn * period; t > start + margin && t < end - margin) breaks.push_back(t);
  breaks.push_back(end);
  return knots_from_breaks(knots.degree, breaks);
}

template <class Point>
Curve<Point> change_basis(const Curve<Point>& curve, const Knots& knots) {
  return change_first_basis(curve, &Curve<Point>::knots, knots);
}
template Curve2 change_basis(const Curve2&, const Knots&);
template Curve3 change_basis(const Curve3&, const Knots&);

Surface change_basis(const Surface& surface, const Knots& u, const Knots& v) {
  Surface result = change_first_basis(surface, &Surface::u, u);
  if (v != surface.v) result = transposed(change_first_basis(transposed(result), &Surface::u, v));
  return result;
}

Curve3 isocurve(const Surface& surface, int direction, double fixed) {
  if (direction == 0) return isocurve(transposed(surface), 1, fixed);
  Curve3 curve{surface.v, {}, surface.weights};
  const BasisRow row = basis_row(surface.u, into_domain(surface.u, fixed));
  set_control_net(curve, combine(control_net(surface, surface.u.count()), surface.u.degree, {row}));
  return curve;
}

}  // namespace nurbify
