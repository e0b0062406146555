// A mesh's triangles as they would lie if its slightly rounded edges were sharp.
#pragma once

#include <vector>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// The tangent plane of the calm surface that a triangle belongs to.
struct FlatPatch {
  Vec3 point, normal;
};

/// One for each triangle. Noise and rounding about as large as `feature_scale`, a length, are taken out: the normals
/// then jump across one chain of edges in the middle of each sharp or slightly rounded edge.
std::vector<FlatPatch> sharpened_facets(const HalfEdgeMesh& mesh, double feature_scale);

}  // namespace nurbify
