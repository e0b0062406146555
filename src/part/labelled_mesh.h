#pragma once

#include "features/regions.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// A mesh whose triangles know the surfaces that they stand for. Its diagonal is at most about 1.
struct LabelledMesh {
  HalfEdgeMesh mesh;
  Regions regions;
  double noise = 0;       ///< of its vertices
  double tolerance = 0;   ///< how far a vertex may lie from the model
  double widest_gap = 0;  ///< between an edge of the model and its faces
};

}  // namespace nurbify
