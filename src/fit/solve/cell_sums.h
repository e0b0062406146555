// What the samples of one knot cell add to the normal equations.
#pragma once

#include "fit/cells.h"

namespace nurbify {

constexpr int pair_count(int degree) { return (degree + 1) * (degree + 2) / 2; }

/// The basis functions of each span, and their products, as polynomials about the span's middle.
class SpanPolynomials {
 public:
  explicit SpanPolynomials(const SpanTable& spans);

  /// degree + 1 coefficients for each function.
  const double* functions(int span) const { return &coefficients_[span * stride_]; }
  /// 2 degree + 1 coefficients for each pair of functions a <= b, in order of a and then b.
  const double* products(int span) const { return functions(span) + order_ * order_; }

 private:
  int order_;
  std::size_t stride_;
  std::vector<double> coefficients_;
};

struct FaceBasis {
  const SurfaceEvaluator& face;
  SpanPolynomials u{face.u()}, v{face.v()};
};

struct alignas(64) CellSums {
  static constexpr int max_pairs = pair_count(max_order - 1);

  /// For each pair of functions in u, and then each in v: the six entries of the tangent system's symmetric 3 x 3
  /// block, then the point system's entry.
  double blocks[max_pairs * max_pairs][8];
  /// For each function in u, and then each in v: the tangent system's three entries, then the point system's three.
  double right_sides[max_order * max_order][8];
};

/// `sliding` is the weight of an offset along the surface, beside 1 for an offset along its normal.
void sum_cell(const FaceBasis& basis, const Cell& cell, std::span<const int> members,
              const std::vector<Sample>& samples, double sliding, CellSums& sums);

}  // namespace nurbify
