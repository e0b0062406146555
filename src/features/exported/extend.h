// Regions take in the open facets that could be part of their tessellation, which then need no evidence of their own.
#pragma once

#include "features/exported/claims.h"

namespace nurbify {

/// Facets whose vertices lie within `reach` of a curved surface, even one that is not their neighbour's.
void extend_over_chords(Claims& claims, double reach);

/// Facets that a cut through the mesh itself has left under a surface.
void extend_over_clipped_chords(Claims& claims);

/// Facets that a loose vertex has tilted, in the given order.
void extend_over_tilted_facets(Claims& claims, const std::vector<int>& order);

}  // namespace nurbify
