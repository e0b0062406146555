// Meshes that a file places, perhaps many times, through a tree of transforms.
#pragma once

#include <Eigen/Geometry>

#include "io/raw_scan.h"

namespace nurbify {

inline constexpr int max_assembly_depth = 256;

struct Component {
  struct Use {
    int component;
    Eigen::Affine3d placement = Eigen::Affine3d::Identity();
  };

  RawScan mesh;
  std::vector<Use> uses;
};

/// All that the root holds, as one scan. A mirrored mesh still faces outward. The whole is counted before it is made.
/// Throws FormatError, also for a component that does not exist or that holds itself.
RawScan flatten(const std::vector<Component>& components, int root);

}  // namespace nurbify
