// Small dense linear systems.
#pragma once

#include <Eigen/Core>

namespace nurbify {

/// Both arrays are stored by columns. The matrix is spoilt, and the solutions replace the right sides.
void solve_positive_in_place(double* matrix, Eigen::Index size, double* right_sides, Eigen::Index columns);

/// Solves a symmetric positive semi-definite system, of which the lower triangle is read. An unknown that it leaves
/// wholly open is 0. Eigen's own solvers take seconds to compile for each size and each source.
template <class Matrix, class RightSides>
typename RightSides::PlainObject solve_positive(const Matrix& matrix, const RightSides& right_sides) {
  typename Matrix::PlainObject factor = matrix;
  typename RightSides::PlainObject solution = right_sides;
  solve_positive_in_place(factor.data(), factor.rows(), solution.data(), solution.cols());
  return solution;
}

}  // namespace nurbify
