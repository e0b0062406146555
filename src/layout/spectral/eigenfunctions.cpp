// Shift-and-invert Lanczos (Spectra) on the symmetric matrix M^-1/2 L M^-1/2.
#include "layout/spectral/eigenfunctions.h"

#include <Spectra/SymEigsShiftSolver.h>

#include <Eigen/SparseCholesky>
#include <numeric>

#include "core/sparse.h"

namespace nurbify {
namespace {

// The operator that Spectra calls, by these names.
class ShiftedInverse {
 public:
  using Scalar = double;

  explicit ShiftedInverse(const SparseMatrix& matrix) : matrix_(matrix) {}

  Eigen::Index rows() const { return matrix_.rows(); }
  void set_shift(double shift) { factor_.setShift(-shift).compute(matrix_); }
  void perform_op(const double* in, double* out) const {
    Eigen::VectorXd::Map(out, rows()) = factor_.solve(Eigen::VectorXd::Map(in, rows()));
  }
  bool is_factored() const { return factor_.info() == Eigen::Success; }

 private:
  const SparseMatrix& matrix_;
  Eigen::SimplicialLDLT<SparseMatrix> factor_;  // the shifted matrix is indefinite
};

}  // namespace

std::vector<Eigenfunction> eigenfunctions_near(const IntrinsicMesh& mesh, const std::vector<double>& masses,
                                               double near, int count) {
  const int size = static_cast<int>(masses.size());
  if (size < 4 * count) return {};
  std::vector<Triplet> entries;
  for (const auto& [half_edge, from, to, weight] : weighted_edges(mesh)) {
    entries.emplace_back(from, from, weight / masses[from]);
    entries.emplace_back(to, to, weight / masses[to]);
    entries.emplace_back(std::max(from, to), std::min(from, to), -weight / std::sqrt(masses[from] * masses[to]));
  }
  const SparseMatrix matrix = from_triplets(size, size, entries);
  ShiftedInverse inverse(matrix);
  Spectra::SymEigsShiftSolver<ShiftedInverse> solver(inverse, count, 2 * count + 8, near);
  if (!inverse.is_factored()) return {};
  solver.init();
  solver.compute(Spectra::SortRule::LargestMagn, 50, 1e-7, Spectra::SortRule::SmallestAlge);

  const Eigen::VectorXd eigenvalues = solver.eigenvalues();
  const Eigen::MatrixXd vectors = solver.eigenvectors();
  const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
  std::vector<Eigenfunction> functions;
  for (int k = 0; k < eigenvalues.size(); ++k) {
    Eigenfunction& function = functions.emplace_back(Eigenfunction{eigenvalues[k]});
    for (int v = 0; v < size; ++v) function.values.push_back(vectors(v, k) * std::sqrt(total / masses[v]));
  }
  return functions;
}

}  // namespace nurbify
