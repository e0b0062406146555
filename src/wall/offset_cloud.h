// The far side of a wall as a bare cloud, which may have another topology than the model.
#pragma once

#include "brep/brep.h"

namespace nurbify {

struct OffsetCloud {
  Scan points;                ///< with normals that face as the model's do
  std::vector<Vec3> rounded;  ///< the points of the model that have no such point over them
  double rounded_share = 0;   ///< of the area
};

/// Evenly spread points at that distance from a closed model; on its inner side if that is negative.
OffsetCloud offset_cloud(const Brep& model, double thickness, double tolerance);

}  // namespace nurbify
