#pragma once

#include "pipeline/body/body.h"

namespace nurbify {

/// Fits a valid model again, near its crimps, under the bound that no radius of curvature is below the tolerance. It
/// stays as it was if that would cost its validity or the tolerance, as at the edge of a blade.
void round_crimps(Fitter& fitter, const ModelMaker& make_model, const Job& job);

}  // namespace nurbify
