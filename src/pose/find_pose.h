// Where a scan lies on a model, from no first guess.
#pragma once

#include <optional>

#include "pose/best_fit.h"

namespace nurbify {

struct FoundPose {
  Pose pose;
  double matched_share = 0;   ///< of the scan's samples, in which rare directions count for more
  std::optional<Pose> rival;  ///< another that the scan cannot tell from it
};

/// The scan may show part of the model, and other things beside it. Of poses that fit equally, the one that turns the
/// scan least is taken. It is good to a few thousandths of the model's size.
FoundPose find_pose(const OrientedPoints& scan, const SampledModel& model, const Progress& progress);

}  // namespace nurbify
