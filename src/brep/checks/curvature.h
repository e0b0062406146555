// How tightly faces bend. The least radius is how far a model can be offset before it folds.
#pragma once

#include "brep/brep.h"
#include "spline/second_derivatives.h"
#include "spline/sides.h"

namespace nurbify {

/// The principal curvature that is larger in size.
struct Bend {
  double curvature = 0;  ///< positive where the surface bends toward its normal
  Vec2 direction;        ///< in (u, v), scaled to be of unit length on the surface
};

Bend sharpest_bend(const SecondDerivatives& at);
/// Its size alone, which is quicker.
double greatest_curvature(const SecondDerivatives& at);

/// Where splines have a radius of curvature below `radius`, among the probes for folds that lie inside the trims.
std::vector<Place> find_crimps(const Brep& brep, double radius);

/// On the same probes, and on exact faces apart from the tips of cones. Infinite if all faces are flat.
double least_radius_of(const Brep& brep);

}  // namespace nurbify
