#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// For each triangle of a connected mesh, which of two parts it goes to. The cut between them is short, and follows
/// creases where it can. It parts the normals if those are what `is_too_bent` for one chart, and otherwise the length.
std::vector<char> bisect(const HalfEdgeMesh& mesh, bool is_too_bent);

/// A piece too small to be worth a face changes sides.
std::vector<char> without_specks(const HalfEdgeMesh& mesh, std::vector<char> sides, double least_area);

}  // namespace nurbify
