// The bodies of a repaired mesh: which of them count, and which way they face.
#pragma once

#include "clean/tally.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Drops the tiny loose fragments from `bodies`, which have the largest first. A fragment is both small and made of
/// very few triangles, so a real body stays however small it is.
void drop_fragments(std::vector<HalfEdgeMesh>& bodies, Tally& tally);

/// Turns each closed or deep body to face out of the material: a closed one inside another faces inward.
void face_out_of_material(std::vector<HalfEdgeMesh>& bodies);

/// The bodies as one mesh.
Scan joined(const std::vector<HalfEdgeMesh>& bodies);

}  // namespace nurbify
