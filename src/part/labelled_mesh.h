#pragma once

#include "features/regions.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// A part's edges are exact enough for this tolerance, as a share of the diagonal, however loose the one asked for.
inline constexpr double usual_tolerance = 1e-3;

/// A mesh whose triangles know the surfaces that they stand for. Its diagonal is at most about 1.
struct LabelledMesh {
  HalfEdgeMesh mesh;
  Regions regions;
  double noise = 0;       ///< of its vertices
  double blur = 0;        ///< the width over which a scan blunts an edge; 0 for an export
  double margin = 0;      ///< how far the points of a cloud may reach beyond the border of its mesh
  double tolerance = 0;   ///< how far a vertex may lie from the model
  double widest_gap = 0;  ///< between an edge of the model and its faces
};

}  // namespace nurbify
