// Splines that follow a smooth function at its own parameter.
#pragma once

#include <functional>

#include "nurbify/nurbs.h"

namespace nurbify {

/// Each stays within `accuracy` of the function. The breaks span the domain, and should include the places where the
/// function is not smooth. Throws ModelError if it cannot be followed.
Curve2 follow_curve(const std::function<Vec2(double)>& curve, const std::vector<double>& breaks, double accuracy);
Surface follow_surface(const std::function<Vec3(double, double)>& surface, const std::vector<double>& u_breaks,
                       const std::vector<double>& v_breaks, double accuracy);

}  // namespace nurbify
