// From any set of triangles to oriented manifolds.
#pragma once

#include "clean/tally.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Exact ones, as a CAD program saves them, must stay on their faces when they are split.
enum class Vertices { noisy, exact };

/// Welds, drops unused vertices and degenerate and duplicate triangles, orients, and splits non-manifold edges and
/// vertices. Slits that this opens are closed again. A sound mesh does not change.
void repair_mesh(HalfEdgeMesh& mesh, Tally& tally, Vertices vertices = Vertices::noisy);

/// Makes a mesh without degenerate triangles an oriented manifold. Each further fan of triangles at a vertex gets a
/// vertex of its own, a little way into the fan. Returns for each vertex the one that it came from.
std::vector<int> make_manifold(HalfEdgeMesh& mesh, Tally& tally, Vertices vertices = Vertices::noisy);

void remove_triangles(HalfEdgeMesh& mesh, const std::vector<char>& doomed);

}  // namespace nurbify
