// Giving a scanned part its sharp edges back.
#pragma once

#include <optional>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// The mesh with its chamfers split, and the new vertices where the faces on both sides would meet. Vertices beside
/// them slide along their faces to make room. Nothing if it has no chamfers. It must be manifold and oriented.
std::optional<HalfEdgeMesh> sharpened(const HalfEdgeMesh& mesh, double tolerance, double noise);

}  // namespace nurbify
