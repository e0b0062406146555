// Fitting without a global system: a polynomial for each knot cell, blended into one net (Tekumalla 2005, chapter 7).
#pragma once

#include "fit/solve/fairing.h"
#include "fit/spline_space.h"

namespace nurbify {

/// The control points of one open bicubic face, from the samples at their present places.
std::vector<Vec3> blend_local_fits(const SurfaceEvaluator& face, const Cells& cells, const std::vector<Sample>& samples,
                                   const std::vector<CellFairing>& fairing, BlendScheme scheme);

/// Quarters the unit square until one bicubic polynomial fits the samples in each part with a root mean square error of
/// at most `error`, or the part has few samples or is `max_depth` deep. The parts' edges are the breakpoints.
Breaks recursive_breaks(const std::vector<Sample>& samples, double error, int max_depth);

}  // namespace nurbify
