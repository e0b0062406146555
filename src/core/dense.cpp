// L D L', with the inverse of D on the diagonal.
#include "core/dense.h"

namespace nurbify {

void solve_positive_in_place(double* matrix, Eigen::Index size, double* right_sides, Eigen::Index columns) {
  for (Eigen::Index k = 0; k < size; ++k) {
    double* const pivot = matrix + k * size;
    pivot[k] = pivot[k] == 0 ? 0 : 1 / pivot[k];
    for (Eigen::Index j = k + 1; j < size; ++j) {
      const double share = pivot[j] * pivot[k];
      for (Eigen::Index i = j; i < size; ++i) matrix[j * size + i] -= share * pivot[i];
      pivot[j] = share;
    }
  }
  for (double* x = right_sides; x < right_sides + size * columns; x += size) {
    for (Eigen::Index k = 0; k < size; ++k)
      for (Eigen::Index i = k + 1; i < size; ++i) x[i] -= matrix[k * size + i] * x[k];
    for (Eigen::Index k = size; k-- > 0;) {
      x[k] *= matrix[k * size + k];
      for (Eigen::Index i = k + 1; i < size; ++i) x[k] -= matrix[k * size + i] * x[i];
    }
  }
}

}  // namespace nurbify
