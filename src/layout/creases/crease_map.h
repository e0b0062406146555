// The corners of a set of creases.
#pragma once

#include <set>

#include "layout/creases/creases.h"
#include "layout/creases/facets.h"

namespace nurbify {

/// In feature scales: the chords over which a crease's turn is measured, the longer of which sees past its jags.
inline constexpr double short_reach = 5, long_reach = 14;

/// Finds the corners of the creases, given by both their half-edges, and the quads that suit each sector there.
/// Jags that are no larger than a few `feature_scale` make no corner.
CreaseMap map_creases(const HalfEdgeMesh& mesh, const std::vector<FlatPatch>& facets, const std::set<int>& half_edges,
                      double feature_scale);

}  // namespace nurbify
