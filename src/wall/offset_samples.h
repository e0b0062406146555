// What the far side of a wall is fitted to: points at the wall's thickness from a free-form model.
#pragma once

#include "brep/brep.h"
#include "fit/fitter.h"

namespace nurbify {

struct OffsetSamples {
  std::vector<Sample> samples;  ///< each with the place that it lies over; a straight wall leads there
  std::vector<Vec3> rounded;    ///< the points of the model at which it is concave with a smaller radius
  double rounded_share = 0;     ///< of the area
  std::vector<Vec3> blocked;    ///< those that face another part, with no room for two walls between them
  double blocked_share = 0;
};

/// `surfaces` were fitted in the space of `form`, and `model` is them as patches, or one of them trimmed. The thickness
/// is negative for the inner side.
OffsetSamples offset_samples(const FitProblem& form, const std::vector<Surface>& surfaces, const Brep& model,
                             double thickness, double tolerance);

}  // namespace nurbify
