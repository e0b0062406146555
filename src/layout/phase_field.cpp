// Each complex number is two real unknowns, so that a link may mirror.
#include "layout/phase_field.h"

#include "core/geometry.h"

namespace nurbify {

void PhaseField::link(int a, int b, const Complex& turn, bool mirrored, double weight) {
  const double sign = mirrored ? -1 : 1;
  const double block[2][2] = {{turn.real(), -sign * turn.imag()}, {turn.imag(), sign * turn.real()}};
  for (int i = 0; i < 2; ++i)
    for (int j = 0; j < 2; ++j)
      entries_.emplace_back(std::max(2 * a + i, 2 * b + j), std::min(2 * a + i, 2 * b + j), -weight * block[i][j]);
  for (const int end : {a, b}) pull(end, 0, weight);
}

void PhaseField::pull(int a, const Complex& target, double weight) {
  for (int i = 2 * a; i < 2 * a + 2; ++i) entries_.emplace_back(i, i, weight);
  pulls_.segment<2>(2L * a) += weight * Vec2(target.real(), target.imag());
}

std::vector<Complex> PhaseField::solve(const std::vector<double>& inertia, int steps, std::mt19937& random) {
  std::vector<Complex> field(inertia.size());
  for (int a = 0; a < field.size(); ++a) {
    pull(a, 0, inertia[a]);
    field[a] = std::polar(1.0, 2 * pi * random() / std::mt19937::max());
  }
  const SparseMatrix matrix = from_triplets(pulls_.size(), pulls_.size(), entries_);
  const Cholesky factor(matrix);
  for (int step = 0; step < steps; ++step) {
    Eigen::VectorXd side = pulls_;
    for (Eigen::Index a = 0; a < field.size(); ++a)
      side.segment<2>(2 * a) += inertia[a] * Vec2(field[a].real(), field[a].imag());
    side = factor.solve(side);
    for (Eigen::Index a = 0; a < field.size(); ++a) field[a] = unit({side[2 * a], side[2 * a + 1]});
  }
  return field;
}

}  // namespace nurbify
