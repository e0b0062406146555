#pragma once

#include <span>

#include "clean/tally.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Smooths the borders of an oriented manifold mesh, and turns no triangle over. The border vertex nearest to each of
/// `corners` stays, and so does the turn there; if none is given, they are found. A `radius` of 0 is automatic.
void smooth_outlines(HalfEdgeMesh& mesh, double radius, std::span<const Vec3> corners, Tally& tally);

}  // namespace nurbify
