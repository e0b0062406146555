// A surface's derivatives up to the second, for many evaluations.
#pragma once

#include <span>

#include "spline/surface_evaluator.h"

namespace nurbify {

struct SecondDerivatives : Tangents {
  Vec3 duu = Vec3::Zero(), duv = Vec3::Zero(), dvv = Vec3::Zero();
};

/// For each function of the span: its value at t, and its first and second derivative.
std::array<Vec3, max_order> basis_jets(const SpanTable& table, int span, double t);

SecondDerivatives second_derivatives(const SurfaceEvaluator& face, const Vec2& uv);

/// The same at all places of a grid, for a fraction of the work. The face must outlive it; its points may change.
class GridDerivatives {
 public:
  /// `vs` rise, within the domain.
  GridDerivatives(const SurfaceEvaluator& face, std::span<const double> vs);

  /// Sets `row` to the derivatives at u, for each of the vs.
  void evaluate(double u, std::vector<SecondDerivatives>& row) const;

 private:
  struct Column {
    double v;
    int first_function;
    std::array<Vec3, max_order> jets;
  };

  const SurfaceEvaluator* face_;
  std::vector<Column> columns_;
};

}  // namespace nurbify
