#pragma once

#include "brep/brep.h"
#include "brep/deviation.h"

namespace nurbify {

/// From points of the true shape to the model. Of two sheets within `tolerance` of a point, either may be taken.
inline Deviation true_deviation(const Model& model, const Scan& truth, double tolerance = 1e-6) {
  return summarize(distances_to(to_brep(model), truth.points, tolerance, {}), 1, 0);
}

}  // namespace nurbify
