// Where on a fitted single face the body's data lie.
#pragma once

#include "fit/trim/trim.h"
#include "pipeline/body/body.h"

namespace nurbify {

/// In (u, v) times the face's extent. `samples` lie at their feet on the fitter's surface, and all border vertices
/// are among them. There are none if the points cover no area.
std::vector<FlatRegion> find_regions(const Body& body, const Fitter& fitter, const std::vector<Sample>& samples,
                                     const Job& job);

}  // namespace nurbify
