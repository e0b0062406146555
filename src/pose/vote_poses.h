#pragma once

#include "pose/oriented_points.h"

namespace nurbify {

/// Rough motions of the scan onto the model, a few from each of the scan's first `references` points. Both are sampled
/// at about `cell`. Points that belong to something else only scatter their votes.
std::vector<Pose> vote_poses(const OrientedPoints& scan, const OrientedPoints& model, double cell,
                             std::size_t references);

}  // namespace nurbify
