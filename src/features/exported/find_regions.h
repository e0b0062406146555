#pragma once

#include "core/progress.h"
#include "features/regions.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Gives each triangle the simplest surface that explains its vertices at the level of their `noise`. The mesh must be
/// manifold and oriented, with a diagonal of at most about 1. No vertex lies farther than `tolerance` from its surface.
Regions find_exported_regions(const HalfEdgeMesh& mesh, double noise, double tolerance, const Progress& progress);

}  // namespace nurbify
