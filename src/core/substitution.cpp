#include "core/substitution.h"

#include <vector>

#include "core/vector_code.h"

namespace nurbify {
namespace {

// Substitution by `Width` columns of a supernode, from column j on. The unknowns of its rows are gathered in x.
template <int Width>
void substitute_forward(const double* columns, std::size_t height, std::size_t j, double* x) {
  double known[Width];
  for (int k = 0; k < Width; ++k) {
    known[k] = x[j + k] /= columns[k * height + j + k];
    for (int below = k + 1; below < Width; ++below) x[j + below] -= columns[k * height + j + below] * known[k];
  }
#pragma omp simd
  for (std::size_t i = j + Width; i < height; ++i) {
    double sum = x[i];
    for (int k = 0; k < Width; ++k) sum -= columns[k * height + i] * known[k];
    x[i] = sum;
  }
}

template <int Width>
void substitute_backward(const double* columns, std::size_t height, std::size_t j, double* x) {
  Eigen::Array4d sums[Width];
  for (Eigen::Array4d& sum : sums) sum.setZero();
  std::size_t rest = height;
  for (; rest >= j + Width + 4; rest -= 4)
    for (int k = 0; k < Width; ++k)
      sums[k] += Eigen::Array4d::Map(columns + k * height + rest - 4) * Eigen::Array4d::Map(x + rest - 4);
  for (int k = Width - 1; k >= 0; --k) {
    const double* column = columns + k * height;
    double sum = sums[k].sum();
    for (std::size_t i = rest - 1; i > j + k; --i) sum += column[i] * x[i];
    x[j + k] = (x[j + k] - sum) * (1 / column[j + k]);
  }
}

void substitute(const cholmod_factor& lower, Eigen::MatrixXd& permuted) {
  const auto *firsts = static_cast<const int*>(lower.super), *row_starts = static_cast<const int*>(lower.pi),
             *value_starts = static_cast<const int*>(lower.px);
  std::vector<double> gathered(lower.n);
  for (std::size_t visit = 0; visit < 2 * lower.nsuper; ++visit) {
    const bool forward = visit < lower.nsuper;
    const std::size_t node = forward ? visit : 2 * lower.nsuper - 1 - visit;
    const std::size_t width = firsts[node + 1] - firsts[node], height = row_starts[node + 1] - row_starts[node];
    const int* rows = static_cast<const int*>(lower.s) + row_starts[node];
    const double* values = static_cast<const double*>(lower.x) + value_starts[node];
    for (Eigen::Index side = 0; side < permuted.cols(); ++side) {
      double *all = permuted.col(side).data(), *x = gathered.data();
      for (std::size_t i = 0; i < height; ++i) x[i] = all[rows[i]];
      std::size_t j = forward ? 0 : width;
      if (forward) {
        for (; j + 4 <= width; j += 4) substitute_forward<4>(values + j * height, height, j, x);
        for (; j < width; ++j) substitute_forward<1>(values + j * height, height, j, x);
      } else {
        for (; j >= 4; j -= 4) substitute_backward<4>(values + (j - 4) * height, height, j - 4, x);
        for (; j > 0; --j) substitute_backward<1>(values + (j - 1) * height, height, j - 1, x);
      }
      for (std::size_t i = 0; i < (forward ? height : width); ++i) all[rows[i]] = x[i];
    }
  }
}

}  // namespace

Eigen::MatrixXd solve_by_substitution(const cholmod_factor& lower, const Eigen::MatrixXd& right_sides) {
  const int* order = static_cast<const int*>(lower.Perm);
  Eigen::MatrixXd permuted(right_sides.rows(), right_sides.cols()), solution(permuted.rows(), permuted.cols());
  for (int row = 0; row < permuted.rows(); ++row) permuted.row(row) = right_sides.row(order[row]);
  with_vector_code([&] { substitute(lower, permuted); });
  for (int row = 0; row < permuted.rows(); ++row) solution.row(order[row]) = permuted.row(row);
  return solution;
}

}  // namespace nurbify
