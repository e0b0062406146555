#include "spline/least_squares_curve.h"

#include <algorithm>

#include "core/sparse.h"
#include "spline/control_net.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

ControlNet solve_net(const Knots& knots, const std::vector<double>& parameters, const ControlNet& targets,
                     double smoothing) {
  const int distinct = knots.distinct_count(), pinned = knots.periodic ? 0 : 1, unknowns = distinct - 2 * pinned;
  ControlNet net = ControlNet::Zero(knots.count(), targets.cols());
  if (pinned) {
    net.topRows<1>() = targets.topRows<1>();
    net.bottomRows<1>() = targets.bottomRows<1>();
  }
  if (unknowns == 0) return net;

  std::vector<Triplet> entries;
  Eigen::MatrixXd right_sides = Eigen::MatrixXd::Zero(unknowns, targets.cols());
  Eigen::RowVectorXd rest;
  // Adds (the row's combination - rest)^2, with the pinned ends moved into `rest`.
  const auto add = [&](const BasisRow& row, int terms, double weight) {
    const auto unknown = [&](int k) { return (row.first + k) % distinct - pinned; };
    const auto is_free = [&](int k) { return unknown(k) >= 0 && unknown(k) < unknowns; };
    for (int k = 0; k < terms; ++k)
      if (!is_free(k)) rest -= row.weights[k] * net.row(row.first + k);
    for (int k = 0; k < terms; ++k) {
      if (!is_free(k)) continue;
      right_sides.row(unknown(k)) += weight * row.weights[k] * rest;
      for (int l = 0; l < terms; ++l)
        if (is_free(l) && unknown(l) <= unknown(k))
          entries.emplace_back(unknown(k), unknown(l), weight * row.weights[k] * row.weights[l]);
    }
  };
  for (int i = 0; i < parameters.size(); ++i) {
    rest = targets.row(i);
    add(basis_row(knots, parameters[i]), knots.degree + 1, 1);
  }
  for (int i = 0; i < unknowns && smoothing > 0; ++i) {
    rest.setZero(targets.cols());
    add({i, {1, -2, 1}}, 3, smoothing);
  }
  const SparseMatrix normal = from_triplets(unknowns, unknowns, entries);
  net.middleRows(pinned, unknowns) = Cholesky(normal).solve(right_sides);
  for (int i = distinct; i < knots.count(); ++i) net.row(i) = net.row(i - distinct);
  return net;
}

}  // namespace

template <class Point>
Curve<Point> least_squares_curve(const std::vector<Point>& points, const std::vector<double>& parameters,
                                 const Knots& knots, double smoothing) {
  ControlNet targets(points.size(), Point::RowsAtCompileTime);
  for (int i = 0; i < points.size(); ++i) targets.row(i) = points[i].transpose();
  Curve<Point> curve{knots};
  set_control_net(curve, solve_net(knots, parameters, targets, smoothing));
  return curve;
}
template Curve2 least_squares_curve(const std::vector<Vec2>&, const std::vector<double>&, const Knots&, double);
template Curve3 least_squares_curve(const std::vector<Vec3>&, const std::vector<double>&, const Knots&, double);

bool halve_spans_that_miss(std::vector<double>& breaks, const std::vector<double>& parameters, double finest,
                           const std::function<bool(std::size_t)>& misses) {
  std::vector<double> finer = breaks;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto above = std::upper_bound(breaks.begin(), breaks.end() - 1, parameters[i]);
    if (*above - above[-1] > finest && misses(i)) finer.push_back((*above + above[-1]) / 2);
  }
  if (finer.size() == breaks.size()) return false;
  std::ranges::sort(finer);
  breaks.assign(finer.begin(), std::unique(finer.begin(), finer.end()));
  return true;
}

}  // namespace nurbify
