// The curves in space that CAD files hold beside each edge's curves in (u, v).
#pragma once

#include "spline/surface_evaluator.h"

namespace nurbify {

struct FittedEdge {
  Curve3 curve;
  double error = 0;  ///< the largest distance found from the surface's point of the same parameter
};

/// The image of a smooth curve on the surface, with the same parameter: exact along a line of constant u or v, and
/// otherwise a cubic within about `tolerance`.
FittedEdge edge_curve(const SurfaceEvaluator& surface, const Curve2& trim, double tolerance);

/// The largest distance found between `curve` and the image of `trim`, which has the same domain.
double edge_error(const Curve3& curve, const SurfaceEvaluator& surface, const Curve2& trim);

}  // namespace nurbify
