// One spline through the triangles of a free-form region, before it is joined to its neighbours.
#pragma once

#include "brep/assembly/spline_face.h"
#include "part/free_form/face_mesh.h"
#include "part/swept/screw.h"

namespace nurbify {

struct FaceFit {
  SharedSpline spline;       ///< none if the region has no chart
  bool is_faithful = false;  ///< it has no fold, and keeps the tolerance with a net of moderate size
};

/// An extrusion or a revolution if one explains the region, and otherwise a bicubic surface: over the chart of its
/// blend, if that is not empty. `even` is the face as ironed() gives it.
FaceFit fit_face(const LabelledMesh& labelled, const FaceMesh& face, const FaceMesh& even,
                 const std::vector<Vec2>& blend_chart);

/// A bicubic surface over the thread's chart; none unless that is faithful.
SharedSpline fit_thread(const LabelledMesh& labelled, const FaceMesh& face, const Thread& thread);

}  // namespace nurbify
