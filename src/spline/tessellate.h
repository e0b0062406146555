// Tessellations that remember where on the model they lie.
#pragma once

#include <array>
#include <vector>

#include "spline/boundary.h"

namespace nurbify {

struct Tessellation {
  Scan mesh;
  std::vector<int> faces;                ///< for each triangle, in rising order
  std::vector<std::array<Vec2, 3>> uvs;  ///< of each triangle's corners; on a tube, in one piece but in any period

  Boundary boundary;
  struct EdgePoint {
    double t;
    int vertex;
  };
  std::vector<std::vector<EdgePoint>> edge_points;  ///< for each edge of `boundary`, from end to end
};

/// As tessellate(). Each point of a triangle is within `tolerance` of the surface's point of the same (u, v).
/// Throws InputError for a tolerance under a millionth of the model's size, and ModelError for a malformed model.
Tessellation tessellate_with_places(const Model& model, double tolerance);

}  // namespace nurbify
