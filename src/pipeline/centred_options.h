#pragma once

#include "nurbify/fit.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// The options with their curves, points and lengths in the centred frame, and the tolerance always set.
FitOptions in_centred_frame(FitOptions options, const Survey& survey, double diagonal);

}  // namespace nurbify
