// What the attempts at an exported part and at a scanned one share.
#pragma once

#include "part/part.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// The body's mesh, with the holes that the options want filled spanned flat, so that faces run on across them.
HalfEdgeMesh mesh_for_part(Trial& trial);

/// Builds and checks the labelled mesh of the trial. If that fails, the regions to blame are given up for the next try.
std::optional<Part> draw_part(Trial& trial, Attempt& failed);

BodyFit body_fit_of(Part part, const Trial& trial);

/// Both of those.
Attempt draw_and_measure(Trial& trial);

/// Unless more than this share of the area lies on exact faces that were meant. A sheet may have only a little else.
std::optional<Failure> why_no_part(const Trial& trial, double least_share);

}  // namespace nurbify
