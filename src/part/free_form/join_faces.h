// Closes the gaps round the free-form faces of a wireframe.
#pragma once

#include "brep/assembly/wireframe.h"
#include "part/course.h"
#include "part/labelled_mesh.h"

namespace nurbify {

struct FreeJoins {
  std::vector<Fault> flaws;  ///< each a face that cannot meet its edges, and any neighbour that may be to blame
  double widest_bend = 0;    ///< of a join that was meant to be smooth
  double pinned_points = 0;  ///< the control points that were solved for, as a measure of the work
};

/// Moves the spline edges of free-form faces to where the surfaces meet, and then bends the faces onto their edges,
/// tangent to the neighbour wherever the two nearly are, and across every cut. There is one course for each edge. A
/// drawn one keeps its points at its knots, and any other its ends.
FreeJoins join_free_faces(Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses);

/// The point, moved toward where the regions' surfaces meet, but hardly along those that are nearly tangent.
Vec3 drawn_to_faces(const LabelledMesh& labelled, const std::vector<int>& regions, const Vec3& point);

}  // namespace nurbify
