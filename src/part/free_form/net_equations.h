// Weighted least squares for the control points of one surface, from its points and its slopes.
#pragma once

#include <optional>

#include "core/sparse.h"
#include "nurbify/nurbs.h"

namespace nurbify {

/// The fitter of src/fit slides its samples over a whole network. A face among exact ones needs rows that it lacks:
/// slopes along the border, and control points that are tied into an extrusion.
class NetEquations {
 public:
  /// On the knots of `shape`, of degree 3 at most. If it `is_constant_in_v`, each row of control points is one unknown.
  NetEquations(const Surface& shape, bool is_constant_in_v);

  /// Each row is expected to miss by `deviation`.
  void add_point(const Vec2& uv, const Vec3& target, double deviation);
  void add_slope(const Vec2& uv, const Vec2& way, const Vec3& target, double deviation);

  /// Over each knot span, the derivatives of this order are expected to move the surface by `share` of its length. That
  /// asks nothing of the scale, and leaves the short spans of a tight bend their freedom.
  void add_fairing(int order, double share);

  /// The energy of a thin plate, whose slope is expected to change by `angle` over any bump.
  void add_bending(double angle);

  /// The lower triangle of the normal equations, and their right sides.
  SparseMatrix matrix() const;
  const Eigen::MatrixXd& right_sides() const { return right_sides_; }

  /// Nothing if the rows leave it undecided.
  std::optional<Surface> solve() const;

 private:
  void add_row(const Vec2& uv, const Vec3& factors, const Vec3& target, double deviation);
  void add_energy(const std::array<int, 2>& orders, const Vec2& powers, double weight);
  double& entry(int i, int j, int k, int l);

  const Surface& shape_;
  int columns_;
  std::vector<double> stencils_;
  Eigen::MatrixXd right_sides_;
};

}  // namespace nurbify
