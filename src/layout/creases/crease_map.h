// A set of creases, with its corners.
#pragma once

#include <map>
#include <set>

#include "layout/creases/facets.h"

namespace nurbify {

/// Edges by their two ends, each in both directions. Creases part the surface round a vertex into sectors, and the
/// value is the number of quads that would fit the sector on the left of the edge, at its first end.
using CreaseMap = std::map<std::pair<int, int>, int>;

/// The quads on each side of a crease that runs straight on.
inline constexpr int straight_quads = 2;

/// In feature scales: the chords over which a crease's turn is measured, the longer of which sees past its jags.
inline constexpr double short_reach = 5, long_reach = 14;

/// Finds the corners of the creases, given by both their half-edges, and the quads that suit each sector there.
/// Jags that are no larger than a few `feature_scale` make no corner.
CreaseMap map_creases(const HalfEdgeMesh& mesh, const std::vector<FlatPatch>& facets, const std::set<int>& half_edges,
                      double feature_scale);

double crease_length(const HalfEdgeMesh& mesh, const CreaseMap& creases);

/// The edges of a machined part run on until three or more meet. Those of a chipped or crudely meshed one stop short,
/// kink, and branch round every chip.
bool are_ragged(const HalfEdgeMesh& mesh, const CreaseMap& creases);

/// Puts a new vertex on a crease. Does nothing if the edge is not one.
void split_crease(CreaseMap& creases, int a, int b, int middle);

}  // namespace nurbify
