// What keeps a surface from crimping: a least radius of curvature, at the probes for folds.
#pragma once

#include "spline/second_derivatives.h"

namespace nurbify {

/// The logarithm of how many times too tightly the surface bends; 0 if it keeps the radius.
double excess_bend(const SecondDerivatives& at, double radius);

/// The gradient of that logarithm in each of the derivatives.
SecondDerivatives excess_bend_slopes(const SecondDerivatives& at);

}  // namespace nurbify
