// NURBS weights that lower a finished fit's error.
#pragma once

#include "fit/cells.h"

namespace nurbify {

struct EvolveOptions {
  /// So many outer rows keep their points, and weight 1: one for given sides, two for smooth seams.
  int fixed_rings = 0;
  double tolerance = 0;  ///< no change may put more samples beyond it
  unsigned seed = 1;
  bool gradient_steps = true;  ///< finish with steps that move control points too
};

/// The face with weights from 1/4 to 4. Its samples are no farther from it, in the sum of their squares.
/// `samples` lie at their feet on the face.
Surface evolve_weights(Surface face, std::vector<Sample> samples, const EvolveOptions& options);

}  // namespace nurbify
