#pragma once

#include "brep/assembly/wireframe.h"
#include "part/labelled_mesh.h"

namespace nurbify {

struct DrawnEdges {
  Wireframe frame;           ///< with a face for each region
  std::vector<Fault> flaws;  ///< each the regions round a place where their surfaces do not meet as the mesh says
  double widest_bend = 0;    ///< of a smooth join beside a spline
  double pinned_points = 0;  ///< the control points that were solved for, as a measure of the work
};

/// The topology comes from the labels, and the geometry from the surfaces. Splines are good to `accuracy`.
DrawnEdges draw_edges(const LabelledMesh& labelled, double accuracy);

}  // namespace nurbify
