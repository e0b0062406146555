// Where a mesh cuts across the sharp edges of the part that was scanned, because no point fell on them.
#pragma once

#include <vector>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

struct Chamfers {
  std::vector<Vec3> normals;  ///< of the face of the part that each vertex lies on
  std::vector<char> crosses;  ///< for each half-edge, whether its ends lie on two faces that meet at a sharp edge
};

/// Empty if the mesh does not look like a coarse scan of a machined part. It must be manifold and oriented.
Chamfers find_chamfers(const HalfEdgeMesh& mesh, double tolerance, double noise);

/// The point nearest to `near` that is on both planes, each given by a point and a unit normal.
Vec3 onto_both_planes(const Vec3& near, const Vec3& a, const Vec3& a_normal, const Vec3& b, const Vec3& b_normal);

}  // namespace nurbify
