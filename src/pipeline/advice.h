#pragma once

#include "nurbify/fit.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// For a result that misses its tolerance: where, what the scan is like there, and which options would help. Its
/// distances are those of the points, and `astray_share` is what measure_fit() returned.
std::string advice_for(const std::vector<Vec3>& points, const FitResult& result, const FitOptions& options,
                       const Survey& survey, double astray_share);

}  // namespace nurbify
