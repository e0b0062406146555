// Whether a cloud has flat faces, before it has a mesh.
#pragma once

#include <span>

#include "nurbify/types.h"

namespace nurbify {

/// The share of the points round which the cloud is flat to its `noise`, as far out as `radius`.
double flat_share(std::span<const Vec3> points, double noise, double radius);

}  // namespace nurbify
