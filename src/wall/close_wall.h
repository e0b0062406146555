// The solid between the two sides of a wall.
#pragma once

#include "nurbify/model.h"

namespace nurbify {

/// `near` and `far` face the same way, and `far` lies on the outer side if `outward`. If they have borders they must
/// differ only in their surfaces, and each edge there gets a ruled rim that is within `accuracy` of both.
/// The faces of `near` come first, in their order.
Model close_wall(Model near, Model far, bool outward, double accuracy);

}  // namespace nurbify
