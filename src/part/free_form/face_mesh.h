// The triangles of one free-form region, as a mesh of their own.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct FaceMesh {
  HalfEdgeMesh mesh;           ///< manifold: a vertex at which the region meets itself is there twice
  std::vector<int> triangles;  ///< in the labelled mesh
  std::vector<int> vertices;   ///< likewise
};

FaceMesh face_mesh_of(const LabelledMesh& labelled, std::vector<int> triangles);

/// Of each region.
std::vector<std::vector<int>> triangles_by_region(const Regions& regions);

}  // namespace nurbify
