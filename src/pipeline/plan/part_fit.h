// How well a part serves: how much of it is exact, what it misses, and its rounded sizes.
#pragma once

#include "part/part.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// Of a valid part.
BodyFit body_fit_of(Part part, const Trial& trial);

/// Of the area.
double exact_share_of(const LabelledMesh& labelled);

/// Unless more than this share of the area lies on exact faces that were meant. A sheet may have only a little else.
std::optional<Failure> why_no_part(const Trial& trial, double least_share);

/// To the step that the options ask for. The changes are in the scan's unit, and name regions.
std::vector<Rounding> round_regions(LabelledMesh& labelled, const Trial& trial);

/// The same changes, naming the part's faces.
std::vector<Rounding> on_faces_of(const Part& part, std::vector<Rounding> changes);

/// The region with the most vertices that miss the model's tolerance, other than on blunted edges.
int most_missed_region(const Model& model, const Trial& trial);

}  // namespace nurbify
