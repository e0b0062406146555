// The faces that a mesh was drawn with.
#pragma once

#include "core/progress.h"
#include "nurbify/exact.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Neighbouring triangles on one surface.
struct Region {
  ExactSurface surface;
  std::vector<Vec3> support;  ///< the vertices that lie on it
  double noise = 0;           ///< how closely they do
  double area = 0;
  double sag = 0;          ///< how far its triangles lie from it
  bool free_form = false;  ///< a facet of something that is no exact surface
};

struct Regions {
  std::vector<Region> list;
  std::vector<int> of_triangle;
};

/// Gives each triangle the simplest surface that explains its vertices at the level of their `noise`. The mesh must be
/// manifold and oriented, with a diagonal of at most about 1. No vertex lies farther than `tolerance` from its surface.
Regions find_regions(const HalfEdgeMesh& mesh, double noise, double tolerance,
                     const Progress& progress);

}  // namespace nurbify
