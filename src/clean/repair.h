// From any set of triangles to oriented manifold bodies.
#pragma once

#include "clean/tally.h"
#include "nurbify/scan.h"

namespace nurbify {

/// Welds, drops unused vertices and degenerate and duplicate triangles, orients, and splits non-manifold edges and
/// vertices. Slits that this opens are closed again. A sound mesh does not change.
void repair_mesh(Scan& mesh, Tally& tally);

/// Makes a mesh without degenerate triangles an oriented manifold. Each further fan of triangles at a vertex gets a
/// vertex of its own, a little way into the fan. Returns for each vertex the one that it came from.
std::vector<int> make_manifold(Scan& mesh, Tally& tally);

void remove_triangles(Scan& mesh, const std::vector<char>& doomed);

/// Drops the tiny loose fragments from `bodies`, which have the largest first. A fragment is both small
/// and made of very few triangles, so a real body stays however small it is.
void drop_fragments(std::vector<Scan>& bodies, Tally& tally);

/// Turns each closed or deep body to face out of the material: a closed one inside another faces inward.
void face_out_of_material(std::vector<Scan>& bodies);

/// The bodies as one mesh.
Scan joined(const std::vector<Scan>& bodies);

}  // namespace nurbify
