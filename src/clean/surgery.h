// Cutting small flaws out of a body, which must be a connected, oriented manifold mesh, and stays one.
#pragma once

#include <span>

#include "clean/tally.h"
#include "core/progress.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Removes the triangles at the marked vertices, and closes the holes that this makes; a cut that reaches a border
/// widens that instead. False, with the body unchanged, if more than a small part of it would be lost.
bool cut_out(HalfEdgeMesh& body, const std::vector<char>& vertices);

/// Cuts the handles, and closes the tunnels, that a loop shorter than `max_girth` goes round. If `spots` are given,
/// only those beside one of them.
void remove_small_handles(HalfEdgeMesh& body, double max_girth, Tally& tally, const Progress& progress = {},
                          std::span<const Vec3> spots = {});

/// Cuts out the small spots where the body passes through itself. Returns how many pairs of triangles still cross.
std::size_t remove_small_crossings(HalfEdgeMesh& body, Tally& tally, const Progress& progress = {});

}  // namespace nurbify
