// Changes to the labels of a mesh's triangles.
#pragma once

#include <functional>

#include "features/regions.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

inline constexpr int no_label = -1;

/// That of the triangle on the other side of the half-edge; none on the mesh's border.
inline int label_across(const HalfEdgeMesh& mesh, const std::vector<int>& labels, int half_edge) {
  return mesh.twins[half_edge] < 0 ? no_label : labels[mesh.twins[half_edge] / 3];
}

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

/// remove_pinches(), and then split_into_pieces(): what a change of labels needs before edges can be drawn.
void tidy_regions(const HalfEdgeMesh& mesh, Regions& regions);

}  // namespace nurbify
