// Where the borders of the inlays run, as the zeros of a function on the vertices.
#pragma once

#include "features/scanned/inlays.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// For each vertex, the nearest inlay and how far inside its contour the vertex is. No two inlays meet, and none
/// reaches the mesh's border.
struct Depths {
  std::vector<int> owners;
  std::vector<double> values;
};

/// From the inlays' vertices. The contour has no pinholes or spurs, but is ragged.
Depths rough_depths(const LabelledMesh& labelled, const Inlays& inlays);

/// From the faired borders of the regions of `rough`, for the vertices of `mesh`, which that begins with.
Depths fair_depths(const HalfEdgeMesh& mesh, const LabelledMesh& rough);

}  // namespace nurbify
