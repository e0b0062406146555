// The linear step of the fit: the best control points for the samples' present places.
#pragma once

#include "fit/solve/normal_equations.h"
#include "fit/spline_space.h"

namespace nurbify {

/// Solves in one space again and again, with one factorisation.
class LeastSquares {
 public:
  explicit LeastSquares(SplineSpace space) : space_(std::move(space)) {}

  /// The faces with their knots, and no control points.
  const std::vector<Surface>& faces() const { return space_.faces; }

  /// Puts back the control points that the space fixes. Each of the others must be an unknown of its own.
  void restore_fixed(Surface& surface) const;

  const SparseMatrix& basis() const { return space_.basis; }
  bool has_fixed_points() const { return space_.offset.size() > 0; }
  Eigen::Index size() const { return space_.basis.rows(); }

  /// Sets the control points of `surfaces`. With `slide` it solves the tangent system, and otherwise the point system.
  void solve(const NormalEquations& equations, bool slide, std::vector<Surface>& surfaces);

  /// Makes the next solve factor its matrix afresh, as it should after the weights have changed much.
  void forget() { unknowns_.resize(0, 3); }

 private:
  void solve_points(const NormalEquations& equations);
  void solve_tangents(const NormalEquations& equations);
  PointRows control_points() const;

  SplineSpace space_;
  Cholesky factor_;
  PointRows unknowns_;
};

}  // namespace nurbify
