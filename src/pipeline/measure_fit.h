#pragma once

#include "core/progress.h"
#include "nurbify/fit.h"

namespace nurbify {

/// The faces that were fitted to the scan, and that it is measured against: all but the far sides and rims of walls.
struct ScannedSide {
  Model model;
  std::vector<int> faces;  ///< their numbers in the whole model
};

/// Sets the members of the feature that say what surface it lies on.
void describe_surface(const ExactSurface& exact, Feature& feature);

/// Fills in all that follows from the result's model and tolerance: distances both ways, features, and the verdict.
/// Returns the share of the model's area that swings away between a mesh's vertices, if that makes it miss, or else 0.
double measure_fit(const Scan& scan, const ScannedSide& scanned, double outliers_pct, const Progress& progress,
                   FitResult& result);

}  // namespace nurbify
