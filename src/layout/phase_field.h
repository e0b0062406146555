// Smooth fields of angles.
#pragma once

#include <complex>
#include <random>
#include <vector>

#include "core/sparse.h"

namespace nurbify {

using Complex = std::complex<double>;

inline Complex unit(const Complex& z) { return std::norm(z) > 0 ? z / std::sqrt(std::norm(z)) : 1; }

/// Unit complex numbers that agree with one another, and with targets, as well as they can.
class PhaseField {
 public:
  explicit PhaseField(int count) : pulls_(Eigen::VectorXd::Zero(2L * count)) {}

  /// Asks that z[a] = turn * z[b], or turn * conj(z[b]) if mirrored. a and b differ.
  void link(int a, int b, const Complex& turn, bool mirrored, double weight);
  void pull(int a, const Complex& target, double weight);

  /// Implicit steps of diffusion from a random start, each followed by a return to unit length. Call it once.
  std::vector<Complex> solve(const std::vector<double>& inertia, int steps, std::mt19937& random);

 private:
  std::vector<Triplet> entries_;
  Eigen::VectorXd pulls_;
};

}  // namespace nurbify
