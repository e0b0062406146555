// The sharp edges of a mesh.
#pragma once

#include "layout/creases/crease_map.h"
#include "layout/layout.h"

namespace nurbify {

/// The edges along which the mesh is sharp, or is rounded so little that a sharp edge stays within the tolerance.
/// Unless `options.crease_angle` is given, a mesh whose sharp places are few and ragged has none.
std::shared_ptr<const SharpEdges> find_sharp_edges(const HalfEdgeMesh& mesh, const LayoutOptions& options);

/// Those of the sharp edges that a layout should keep, which is quick if `options.sharp_edges` has them. A rounded edge
/// near `options.trouble` is left out: a smooth seam serves as well there.
CreaseMap find_creases(const HalfEdgeMesh& mesh, const LayoutOptions& options);

}  // namespace nurbify
