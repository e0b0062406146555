// A chamfer that goes on round a rounded corner is a run of planes and cones, each tangent to the next.
#pragma once

#include "features/chains.h"
#include "features/regions.h"

namespace nurbify {

/// Draws each run whose faces only nearly touch anew from the faces beside it, with one size all along. That makes them
/// touch exactly. A run is left alone if a face would move by more than `leeway`.
void seat_chamfers(const Scan& mesh, const std::vector<LabelChain>& chains, double blur, double leeway,
                   std::vector<Region>& regions);

}  // namespace nurbify
