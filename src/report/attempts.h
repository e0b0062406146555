#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// The attempt's share of the time that all of the result's stages took.
double time_pct(const AttemptReport& attempt, const FitResult& result);

}  // namespace nurbify
