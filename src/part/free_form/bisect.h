#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// For each triangle of a connected mesh, which of two parts it goes to. The cut between them is short, and follows
/// creases where it can. It parts the normals if those are what `is_too_bent` for one chart, and otherwise the length.
std::vector<char> bisect(const HalfEdgeMesh& mesh, bool is_too_bent);

/// The same, parting the triangles with low `coordinates` from those with high ones.
std::vector<char> bisect_along(const HalfEdgeMesh& mesh, const std::vector<double>& coordinates);

/// The same, along the longest run of the `sharp` half-edges, and on from its ends to the border. Empty if that is a
/// longer way than the run itself.
std::vector<char> part_at_crease(const HalfEdgeMesh& mesh, const std::vector<char>& sharp);

/// A piece too small to be worth a face changes sides.
std::vector<char> without_specks(const HalfEdgeMesh& mesh, std::vector<char> sides, double least_area);

}  // namespace nurbify
