// Sparse linear systems.
#pragma once

#include <Eigen/SparseCore>
#include <memory>
#include <vector>

namespace nurbify {

using SparseMatrix = Eigen::SparseMatrix<double>;
using Triplet = Eigen::Triplet<double>;

/// Entries at the same place add up.
SparseMatrix from_triplets(Eigen::Index rows, Eigen::Index columns, const std::vector<Triplet>& entries);

/// The Cholesky factor of a symmetric positive definite matrix (CHOLMOD). One object serves one thread at a time.
class Cholesky {
 public:
  Cholesky();
  /// Reads the lower triangle. Throws ModelError if the matrix is not positive definite.
  explicit Cholesky(const SparseMatrix& matrix);
  Cholesky(Cholesky&&) noexcept;
  Cholesky& operator=(Cholesky&&) noexcept;
  ~Cholesky();

  /// As the constructor. The symbolic analysis is kept if the pattern is that of the last matrix.
  void factor(const SparseMatrix& matrix);
  /// The same, but false in place of the error.
  [[nodiscard]] bool try_factor(const SparseMatrix& matrix);

  /// The floating-point operations of the last factorization.
  double operations() const;

  /// One solution for each column.
  Eigen::MatrixXd solve(const Eigen::MatrixXd& right_sides) const;

 private:
  struct Factor;
  std::unique_ptr<Factor> factor_;
};

/// The lower triangle of basis' * matrix * basis, for a symmetric matrix that is stored whole.
SparseMatrix project(const SparseMatrix& matrix, const SparseMatrix& basis);

/// Solves a square system that need not be symmetric, by LU decomposition. Throws ModelError if it is singular.
Eigen::MatrixXd solve_unsymmetric(const SparseMatrix& matrix, const Eigen::MatrixXd& right_sides);

}  // namespace nurbify
