// What the triangles of a free-form region tell of its surface, and how surely.
#pragma once

#include "part/free_form/face_mesh.h"

namespace nurbify {

struct FaceSample {
  Vec3 point, normal;
  Vec2 uv;
  double deviation;         ///< the standard one
  double distance = 0;      ///< from the surface
  bool is_blunted = false;  ///< on a scanned edge, where its normal may be that of the face beyond

  /// A sample that lies farther off asks for more knots.
  double limit() const { return 3 * deviation; }
};

/// The vertices, and auxiliary samples wherever those are far apart. `flat` gives the vertices' parameters.
std::vector<FaceSample> face_samples(const LabelledMesh& labelled, const FaceMesh& face, const std::vector<Vec2>& flat);

}  // namespace nurbify
