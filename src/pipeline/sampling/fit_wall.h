#pragma once

#include "pipeline/body/body.h"
#include "scan/sampling/two_sides.h"

namespace nurbify {

/// A solid of a front, a back and rims, which is not yet checked for folds and crossings. Fails unless the middle of
/// the wall is one sheet that a chart covers.
Outcome<Model> fit_wall(const std::vector<Vec3>& points, const ThinWall& wall, const Job& job);

}  // namespace nurbify
