// The sharp edges of a mesh.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "layout/layout.h"

namespace nurbify {

/// Edges by their two ends, each in both directions. Creases part the surface round a vertex into sectors, and the
/// value is the number of quads that would fit the sector on the left of the edge, at its first end.
using CreaseMap = std::map<std::pair<int, int>, int>;

/// The quads on each side of a crease that runs straight on.
inline constexpr int straight_quads = 2;

/// The edges along which the mesh is sharp, or is rounded so little that a sharp edge stays within the tolerance.
/// Unless `options.crease_angle` is given, a mesh whose sharp places are few and ragged has none.
std::shared_ptr<const SharpEdges> find_sharp_edges(const HalfEdgeMesh& mesh, const LayoutOptions& options);

/// Those of the sharp edges that a layout should keep, which is quick if `options.sharp_edges` has them. A rounded edge
/// near `options.trouble` is left out: a smooth seam serves as well there.
CreaseMap find_creases(const HalfEdgeMesh& mesh, const LayoutOptions& options);

double crease_length(const HalfEdgeMesh& mesh, const CreaseMap& creases);

/// The edges of a machined part run on until three or more meet. Those of a chipped or crudely meshed one stop short,
/// kink, and branch round every chip.
bool are_ragged(const HalfEdgeMesh& mesh, const CreaseMap& creases);

/// Puts a new vertex on a crease. Does nothing if the edge is not one.
void split_crease(CreaseMap& creases, int a, int b, int middle);

}  // namespace nurbify
