// Where the faces and edges round one corner meet.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct CornerPlace {
  Vec3 point;
  bool is_sound;  ///< the surfaces and the curves all pass through the point, and it is near the mesh's corner
};

/// `curves` are the lines and conics among its edges. A facet's corner stays where it is, and a spline comes to
/// wherever the exact surfaces put the corner.
CornerPlace place_corner(const LabelledMesh& labelled, const std::vector<int>& regions,
                         const std::vector<const EdgeCurve*>& curves, const Vec3& in_mesh);

/// To the farthest of those regions that have no spline.
double distance_to_exact(const LabelledMesh& labelled, const std::vector<int>& regions, const Vec3& point);

}  // namespace nurbify
