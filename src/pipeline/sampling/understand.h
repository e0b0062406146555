// Telling the shape from the way in which it was sampled.
#pragma once

#include "core/progress.h"
#include "nurbify/fit.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// Lengths are in the centred frame.
struct Understanding {
  Scan scan;           ///< what is fitted: the scan or, in place of voxels, the smooth shape that they show
  FitOptions options;  ///< to fit that with; their tolerance is always set
  double tolerance;    ///< that the scan's own points are held to
  double noise;        ///< of those points
  std::vector<std::string> recognised;
};

/// Looks for voxels, sections and thin walls, as far as the options leave room for them. It notes in the survey what
/// it has found, and the noise of what is to be fitted. Throws InputError if a loft or a wall is asked for in vain.
Understanding understand(const Scan& scan, const FitOptions& options, Survey& survey, const Progress& progress);

}  // namespace nurbify
