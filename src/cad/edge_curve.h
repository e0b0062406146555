// The curves in space that CAD files hold beside each edge's curves in (u, v).
#pragma once

#include "brep/face_surface.h"

namespace nurbify {

/// The image of a smooth curve on the surface, with the same parameter: exact along a line of constant u or v, and
/// otherwise a cubic within about `tolerance`.
Curve3 edge_curve(const FaceSurface& surface, const Curve2& trim, double tolerance);

/// The largest distance found between `curve` and the image of `trim`, which has the same domain.
double edge_error(const EdgeCurve& curve, const FaceSurface& surface, const Curve2& trim);

}  // namespace nurbify
