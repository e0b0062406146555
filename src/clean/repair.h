// From any set of triangles to oriented manifold bodies.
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

/// Drops the tiny loose fragments from `bodies`, which have the largest first. A fragment is both small
/// and made of very few triangles, so a real body stays however small it is.
void drop_fragments(std::vector<HalfEdgeMesh>& bodies, Tally& tally);

/// Turns each closed or deep body to face out of the material: a closed one inside another faces inward.
void face_out_of_material(std::vector<HalfEdgeMesh>& bodies);

/// The bodies as one mesh.
Scan joined(const std::vector<HalfEdgeMesh>& bodies);

}  // namespace nurbify
