// After Lyche and Morken, "A data-reduction strategy for splines" (1988): a spline on fewer knots is fitted to the
// control points of the original, and refined back to its knots, where the largest move of a control point bounds the
// error. Knots are tried one by one under a rising limit, so that the least needed go first.
#include "spline/remove_knots.h"

#include <limits>

#include "core/geometry.h"
#include "spline/solve_net.h"

namespace nurbify {
namespace {

constexpr double shares_of_tolerance[] = {1e-6, 1.0 / 16, 1.0 / 4, 1};

// Of two splines on the same knots. With homogeneous forms (A, w) and (A', w') about any centre, their difference is
// (A' - A - (w' - w) S) / w', and each factor is bounded by its control points.
template <class Spline>
double distance_bound(const Spline& original, const Spline& changed) {
  const bool rational = !original.weights.empty();
  const auto box = bounding_box(original.points);
  double moved = 0, reweighted = 0, lightest = std::numeric_limits<double>::infinity();
  for (std::size_t i = 0; i < original.points.size(); ++i) {
    const double before = rational ? original.weights[i] : 1, after = rational ? changed.weights[i] : 1;
    moved = std::max(
        moved, (after * (changed.points[i] - box.center()) - before * (original.points[i] - box.center())).norm());
    reweighted = std::max(reweighted, std::abs(after - before));
    lightest = std::min(lightest, after);
  }
  return (moved + reweighted * box.diagonal().norm() / 2) / lightest;
}

Curve2 refined_like(const Curve2& curve, const Curve2& fine) { return change_basis(curve, fine.knots); }
Curve3 refined_like(const Curve3& curve, const Curve3& fine) { return change_basis(curve, fine.knots); }
Surface refined_like(const Surface& surface, const Surface& fine) { return change_basis(surface, fine.u, fine.v); }

template <class Spline>
Reduced<Spline> reduce_first_basis(const Spline& original, Knots Spline::*basis, double tolerance) {
  const Knots& fine = original.*basis;
  const ControlNet net = control_net(original, fine.count());
  std::vector<double> breaks(fine.values.begin() + fine.degree, fine.values.end() - fine.degree);
  const std::size_t fewest_breaks = fine.periodic ? fine.degree + 2 : 2;
  Reduced<Spline> best{original};
  for (const double share : shares_of_tolerance) {
    for (std::size_t i = breaks.size() - 2; i > 0 && breaks.size() > fewest_breaks; --i) {
      std::vector<double> fewer = breaks;
      fewer.erase(fewer.begin() + i);
      Spline trial = original;
      const Knots& coarse = trial.*basis = knots_from_breaks(fine.degree, fewer, fine.periodic);
      set_control_net(trial, solve_net(coarse, basis_change(coarse, fine), net, 0));
      if (!std::ranges::all_of(trial.weights, [](double weight) { return weight > 0; })) continue;
      const double error = distance_bound(original, refined_like(trial, original));
      if (!(error <= share * tolerance)) continue;
      best = {std::move(trial), error};
      breaks = std::move(fewer);
    }
  }
  return best;
}

}  // namespace

template <class Point>
Reduced<Curve<Point>> remove_knots(const Curve<Point>& curve, double tolerance) {
  return reduce_first_basis(curve, &Curve<Point>::knots, tolerance);
}
template Reduced<Curve2> remove_knots(const Curve2&, double);
template Reduced<Curve3> remove_knots(const Curve3&, double);

Reduced<Surface> remove_knots(const Surface& surface, double tolerance) {
  const auto [along_u, first_error] = reduce_first_basis(surface, &Surface::u, tolerance / 2);
  const auto [along_v, second_error] = reduce_first_basis(transposed(along_u), &Surface::u, tolerance - first_error);
  return {transposed(along_v), first_error + second_error};
}

}  // namespace nurbify
