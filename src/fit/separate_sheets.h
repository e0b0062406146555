#pragma once

#include "fit/sample.h"

namespace nurbify {

/// Where a mesh's wall, or a gap between two of its parts, is thinner than `thickness` near one of the `spots`, moves
/// the samples on both sides apart until it is that thick. The effect fades out over `reach`.
/// A surface through the moved samples has room to turn at a knife edge, and need not touch itself.
void separate_sheets(std::vector<Sample>& samples, const std::vector<Vec3>& spots, double thickness, double reach);

}  // namespace nurbify
