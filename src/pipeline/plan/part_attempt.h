// What the attempts at an exported part and at a scanned one share.
#pragma once

#include "part/part.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// The body's mesh, with the holes that the options want filled spanned flat, so that faces run on across them.
HalfEdgeMesh mesh_for_part(HalfEdgeMesh mesh, Trial& trial);

/// Builds and checks the labelled mesh of the trial. If that fails, the regions to blame are given up for the next try.
std::optional<Part> draw_part(Trial& trial, Attempt& failed);

BodyFit body_fit_of(Part part, const Trial& trial);

/// Both of those.
Attempt draw_and_measure(Trial& trial);

/// Unless more than this share of the area lies on exact faces that were meant. A sheet may have only a little else.
std::optional<Failure> why_no_part(const Trial& trial, double least_share);

/// To the step that the options ask for. The changes are in the scan's unit, and name regions.
std::vector<Rounding> round_regions(LabelledMesh& labelled, const Trial& trial);

/// The same changes, naming the part's faces.
std::vector<Rounding> on_faces_of(const Part& part, std::vector<Rounding> changes);

/// Each the regions round a place where the model is not valid.
std::vector<Fault> flaws_of(const Part& part, const Trial& trial);

/// The region with the most vertices that miss the model's tolerance, other than on blunted edges.
int most_missed_region(const Model& model, const Trial& trial);

}  // namespace nurbify
