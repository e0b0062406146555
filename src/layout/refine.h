// Splitting a mesh's long edges.
#pragma once

#include <vector>

#include "nurbify/scan.h"

namespace nurbify {

/// Halves edges until none is longer than `share` of the mean size at its ends. The shape does not change. New vertices
/// follow the old ones, and their sizes are interpolated. The mesh must be manifold and oriented.
void split_long_edges(Scan& mesh, std::vector<double>& sizes, double share);

}  // namespace nurbify
