// The triangles of one free-form region, as a mesh of their own.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct FaceMesh {
  HalfEdgeMesh mesh;           ///< manifold: a vertex at which the region meets itself is there twice
  std::vector<int> triangles;  ///< in the labelled mesh
  std::vector<int> vertices;   ///< likewise

  /// The labelled mesh's number for one of its own.
  int whole_half_edge(int half_edge) const { return 3 * triangles[half_edge / 3] + half_edge % 3; }
};

FaceMesh face_mesh_of(const LabelledMesh& labelled, std::vector<int> triangles);

/// A scan's mesh is jagged along a sharp edge, which says nothing of the face's shape. This is the face with those
/// vertices evened out: the one to chart and to divide, but not to fit.
FaceMesh ironed(const LabelledMesh& labelled, FaceMesh face);

/// Of each region.
std::vector<std::vector<int>> triangles_by_region(const Regions& regions);

}  // namespace nurbify
