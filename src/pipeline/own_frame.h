// The axes and the origin that a draughtsman would give a model.
#pragma once

#include "nurbify/model.h"

namespace nurbify {

struct OwnFrame {
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();  ///< x, y and z as rows; right-handed
  Vec3 origin = Vec3::Zero();
};

/// Depends on the model's shape alone, not on its pose or the order of its faces, up to the model's own symmetries.
OwnFrame own_frame(const Model& model);

}  // namespace nurbify
