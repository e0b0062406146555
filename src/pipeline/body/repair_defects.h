// Turning a fit into a valid model.
#pragma once

#include "pipeline/body/body.h"

namespace nurbify {

/// How closely a model is tessellated to find its crossings. Both lengths are in the centred frame.
inline double crossing_chord_error(double tolerance) { return std::clamp(tolerance / 3, 1e-4, 4e-4); }

/// Whether a fit that misses its goal is worth more work.
inline bool is_within_reach(double miss_share, const FitGoal& goal) {
  return miss_share < std::max(2 * goal.miss_share, 0.01);
}

struct Repaired {
  Model model;
  Defects defects;  ///< the folds and crossings that are left
};

/// Repairs folds and crossings where they are, until there are none, repairs stop helping or the budget is spent, and
/// then wins back the tolerance if the fit `met_tolerance` before. The fitter is left with the surfaces of the model.
Outcome<Repaired> repair_defects(Fitter& fitter, const ModelMaker& make_model, bool met_tolerance, const Job& job);

}  // namespace nurbify
