// Charts of meshes that no projection sees whole.
#pragma once

#include "mesh/half_edge_mesh.h"
#include "param/chart.h"

namespace nurbify {

struct MeshChart {
  Chart chart;
  double stretch = 1;  ///< the factor by which lengths change, in all but the worst 2% of the area
};

/// A one-to-one chart of a connected, oriented, manifold mesh without handles. Its longest border is the outline; for a
/// `tube`, its two longest are the rims. The other borders are holes.
/// If the mean-value map stretches by more than `hopeless`, it is returned as it is.
MeshChart mean_value_chart(const HalfEdgeMesh& mesh, bool tube, double hopeless = HUGE_VAL);

/// The same for a patch, in the unit square, with each vertex of the outline at its nearest point of the sides.
std::vector<Vec2> mean_value_parameters(const HalfEdgeMesh& mesh, const Sides& sides);

/// The same with the vertices of the outline, as borders_by_length() gives them, at those positions on a convex curve.
std::vector<Vec2> mean_value_map(const HalfEdgeMesh& mesh, const std::vector<Vec2>& outline);

/// The mesh's borders, the longest first.
std::vector<std::vector<int>> borders_by_length(const HalfEdgeMesh& mesh);

double border_length(const Scan& mesh, const std::vector<int>& border);

}  // namespace nurbify
