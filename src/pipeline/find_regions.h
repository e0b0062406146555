// Where on a fitted single face the body's data lie.
#pragma once

#include "fit/trim.h"
#include "pipeline/body.h"

namespace nurbify {

/// Marks the vertices on a mesh's borders; empty for a cloud.
std::vector<char> border_vertices(const Scan& scan);

/// In (u, v) times the face's extent. Sample i of the fitter is point sources[i] of the body, and all border vertices
/// are among the samples. Throws ModelError if the points cover no area.
std::vector<Region> find_regions(const Body& body, const Fitter& fitter, const std::vector<int>& sources,
                                 const Job& job);

}  // namespace nurbify
