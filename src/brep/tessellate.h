// Tessellations that remember where on the model they lie.
#pragma once

#include <array>
#include <vector>

#include "brep/brep.h"

namespace nurbify {

struct Tessellation {
  Scan mesh;
  std::vector<int> faces;                ///< for each triangle, in rising order
  std::vector<std::array<Vec2, 3>> uvs;  ///< of each triangle's corners; on a tube, in one piece but in any period

  struct EdgePoint {
    double t;
    int vertex;
  };
  std::vector<std::vector<EdgePoint>> edge_points;  ///< for each edge, from end to end
};

/// As tessellate(). Each point of a triangle is within `tolerance` of its face: on a spline, of the point with the same
/// (u, v). Throws InputError for a tolerance under a millionth of the model's size.
Tessellation tessellate_with_places(const Brep& brep, double tolerance);

}  // namespace nurbify
