// The solid between two surfaces over one domain.
#pragma once

#include "nurbify/model.h"

namespace nurbify {

/// Both surfaces are open, face the same way, and lie over each other at equal (u, v); `front` is the one on their
/// outer side. Both are trimmed by the loops, and a ruled rim joins each trim curve's two images to within `accuracy`.
/// The front and the back are the model's last two faces.
Model solid_between(const Surface& front, const Surface& back, const std::vector<TrimLoop>& loops, double accuracy);

}  // namespace nurbify
