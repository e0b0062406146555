// The tangent system couples x, y and z, and would cost 27 times as much to factor as the point system. But the two
// differ by no more than the weight of sliding, so the point system's factor preconditions conjugate gradients on the
// tangent system, which then need only a few steps. That factor stays good while the samples move.
#include "fit/solve/least_squares.h"

namespace nurbify {
namespace {

constexpr int max_gradient_steps = 8;
constexpr double enough_reduction = 0.01;  // of the squared residual: the next round of parameters changes the system

double dot(const PointRows& a, const PointRows& b) { return a.cwiseProduct(b).sum(); }

}  // namespace

PointRows LeastSquares::control_points() const {
  PointRows points = space_.basis * unknowns_;
  if (space_.offset.size() > 0) points += space_.offset;
  return points;
}

void LeastSquares::solve_points(const NormalEquations& equations) {
  const SparseMatrix matrix = equations.point_matrix();
  PointRows right_side = equations.point_right_side();
  if (space_.offset.size() > 0) right_side -= matrix * space_.offset;
  factor_.factor(project(matrix, space_.basis));
  unknowns_ = factor_.solve(space_.basis.transpose() * right_side);
}

void LeastSquares::solve_tangents(const NormalEquations& equations) {
  const SparseMatrix& basis = space_.basis;
  PointRows residual =
      basis.transpose() * (equations.tangent_right_side() - equations.tangent_product(control_points()));
  PointRows direction = factor_.solve(residual);
  double size = dot(residual, direction);
  const double goal = enough_reduction * size;
  for (int step = 1; size > goal; ++step) {
    const PointRows image = basis.transpose() * equations.tangent_product(basis * direction);
    const double curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    unknowns_ += size / curvature * direction;
    if (step == max_gradient_steps) break;
    residual -= size / curvature * image;
    const PointRows preconditioned = factor_.solve(residual);
    const double next_size = dot(residual, preconditioned);
    direction = preconditioned + next_size / size * direction;
    size = next_size;
  }
}

void LeastSquares::restore_fixed(Surface& surface) const {
  const Eigen::VectorXd is_free = space_.basis * Eigen::VectorXd::Ones(space_.basis.cols());
  for (int i = 0; i < space_.offset.rows(); ++i)
    if (is_free[i] == 0) surface.points[i] = space_.offset.row(i);
}

void LeastSquares::solve(const NormalEquations& equations, bool slide, std::vector<Surface>& surfaces) {
  if (!slide || unknowns_.rows() == 0) solve_points(equations);
  if (slide) solve_tangents(equations);
  const PointRows points = control_points();
  int row = 0;
  for (Surface& surface : surfaces) {
    surface.points.resize(static_cast<std::size_t>(surface.u.count()) * surface.v.count());
    for (Vec3& point : surface.points) point = points.row(row++);
  }
}

}  // namespace nurbify
