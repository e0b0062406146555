// A surface's derivatives up to the second, for many evaluations.
#pragma once

#include "spline/surface_evaluator.h"

namespace nurbify {

struct SecondDerivatives : Tangents {
  Vec3 duu = Vec3::Zero(), duv = Vec3::Zero(), dvv = Vec3::Zero();
};

/// For each function of the span: its value at t, and its first and second derivative.
std::array<Vec3, max_order> basis_jets(const SpanTable& table, int span, double t);

SecondDerivatives second_derivatives(const SurfaceEvaluator& face, const Vec2& uv);

}  // namespace nurbify
