#pragma once

#include "nurbify/nurbs.h"

namespace nurbify {

/// (cos t, sin t) from `start` to `end`, to 1e-10. Unlike the rational circle, it has the angle as its parameter.
Curve2 unit_circle(double start, double end);

}  // namespace nurbify
