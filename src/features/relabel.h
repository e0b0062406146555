// Changes to the labels of a mesh's triangles.
#pragma once

#include <functional>

#include "features/regions.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

inline constexpr int no_label = -1;

/// The half-edges that have another label or no triangle across them, in rising order.
std::vector<int> label_borders(const HalfEdgeMesh& mesh, const std::vector<int>& labels);

/// Spreads the labels over the triangles that have none. A step onto a triangle costs 1 and its misfit to the label,
/// and the cheapest way there wins.
void flood_labels(const HalfEdgeMesh& mesh, std::vector<int>& labels,
                  const std::function<double(int triangle, int label)>& misfit);

/// Makes each connected piece a region of its own, with its area, and drops the regions that have no triangles.
void split_into_pieces(const HalfEdgeMesh& mesh, Regions& regions);

/// For each region, twice its area over the length of its border.
std::vector<double> widths_of(const HalfEdgeMesh& mesh, const Regions& regions);

/// Changes labels until no region meets itself at a vertex.
void remove_pinches(const HalfEdgeMesh& mesh, std::vector<int>& labels);

}  // namespace nurbify
