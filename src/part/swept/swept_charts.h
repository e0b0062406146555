// Whether a free-form region may be a swept profile, and its first parameters if so. Only a fit can tell for sure.
#pragma once

#include "brep/assembly/sweep.h"
#include "part/free_form/face_mesh.h"

namespace nurbify {

struct SweptChart {
  Sweep sweep;
  std::vector<Vec2> places;  ///< of the vertices
};

std::optional<SweptChart> extrusion_chart(const LabelledMesh& labelled, const FaceMesh& face);

/// Only for a region that keeps clear of its axis, and goes little more than half way round.
std::optional<SweptChart> revolution_chart(const LabelledMesh& labelled, const FaceMesh& face);

/// For a turned region that has no such chart, a side for each triangle: a cap is cut off where it meets its axis, and
/// a ring is halved. Empty for any other region.
std::vector<char> divide_revolution(const LabelledMesh& labelled, const FaceMesh& face);

}  // namespace nurbify
