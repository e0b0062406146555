#pragma once

#include "clean/tally.h"
#include "core/progress.h"
#include "mesh/half_edge_mesh.h"
#include "scan/noise.h"

namespace nurbify {

/// Oriented manifold meshes of a bare cloud without far outliers, one for each body, the largest first. They have about
/// `max_vertices` at most. Gaps between samples are closed; real holes, outlines and depth jumps stay open.
/// There are none if the points form no surface.
std::vector<HalfEdgeMesh> mesh_cloud(const Scan& cloud, const Noise& noise, std::size_t max_vertices, Tally& tally,
                                     const Progress& progress = {});

}  // namespace nurbify
