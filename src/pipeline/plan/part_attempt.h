// What the attempts at an exported part and at a scanned one share.
#pragma once

#include "pipeline/plan/part_fit.h"

namespace nurbify {

/// The body's mesh, with the holes that the options want filled spanned flat, so that faces run on across them.
HalfEdgeMesh mesh_for_part(HalfEdgeMesh mesh, Trial& trial);

/// Builds and checks the labelled mesh of the trial. If that fails, the regions to blame are given up for the next try.
std::optional<Part> draw_part(Trial& trial, Attempt& failed);

/// That, and then body_fit_of().
Attempt draw_and_measure(Trial& trial);

}  // namespace nurbify
