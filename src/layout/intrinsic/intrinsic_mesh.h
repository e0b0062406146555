// Triangle meshes whose shape is given by edge lengths, so that edges can be flipped without leaving the surface.
#pragma once

#include <algorithm>
#include <vector>

#include "layout/creases/crease_map.h"
#include "mesh/topology.h"

namespace nurbify {

/// The cosine of the angle between sides a and b of a triangle.
inline double cosine_law(double a, double b, double opposite) {
  return std::clamp((a * a + b * b - opposite * opposite) / (2 * a * b), -1.0, 1.0);
}

/// A manifold, oriented mesh with a metric of its own. `points` say where the vertices are, but only `lengths` say what
/// shape the triangles have: the two sides of a thin wall stay as far apart as they are along the surface.
struct IntrinsicMesh : HalfEdgeMesh {
  std::vector<double> lengths;  ///< of each half-edge
  std::vector<double> sizes;    ///< at each vertex, the wanted side of a patch
  std::vector<char> creases;    ///< of each half-edge: 0, or its value in a CreaseMap

  /// A crease or a border: an edge that a seam must follow.
  bool is_feature(int half_edge) const { return twins[half_edge] < 0 || creases[half_edge] > 0; }
  /// The triangle's angle at the tail of the half-edge.
  double angle(int half_edge) const { return std::acos(opposite_cosine(next_half_edge(half_edge))); }
  double opposite_cosine(int half_edge) const {
    return cosine_law(lengths[next_half_edge(half_edge)], lengths[previous_half_edge(half_edge)], lengths[half_edge]);
  }
  double area(int triangle) const;
  /// The half-edge's length in patch sides.
  double span(int half_edge) const {
    return 2 * lengths[half_edge] / (sizes[tail(*this, half_edge)] + sizes[head(*this, half_edge)]);
  }
};

/// Every edge is made longer by a trifle, so that no triangle is degenerate.
IntrinsicMesh make_intrinsic(const HalfEdgeMesh& mesh, std::vector<double> sizes, const CreaseMap& creases = {});

struct WeightedEdge {
  int half_edge, from, to;
  double weight;  ///< of the cotangent Laplacian, kept positive
};
/// Each edge once.
std::vector<WeightedEdge> weighted_edges(const IntrinsicMesh& mesh);

/// A third of the area round each vertex.
std::vector<double> vertex_areas(const IntrinsicMesh& mesh);

/// The angle that the triangles round each vertex add up to.
std::vector<double> angle_sums(const IntrinsicMesh& mesh);

std::vector<bool> crease_vertices(const IntrinsicMesh& mesh);

/// The vertices at which creases end, meet, turn sharply or reach a border.
std::vector<bool> crease_corners(const IntrinsicMesh& mesh);

/// The edges that touch no crease. Along these, the normal changes smoothly.
std::vector<WeightedEdge> smooth_edges(const IntrinsicMesh& mesh);

/// Moves each value half way to the mean of its neighbours, `rounds` times.
template <class Value>
void diffuse(const std::vector<WeightedEdge>& edges, int rounds, std::vector<Value>& values) {
  std::vector<double> totals(values.size());
  for (const WeightedEdge& edge : edges) {
    totals[edge.from] += 2 * edge.weight;
    totals[edge.to] += 2 * edge.weight;
  }
  for (int round = 0; round < rounds; ++round) {
    const std::vector<Value> old = values;
    for (const WeightedEdge& edge : edges) {
      const Value flow = edge.weight * (old[edge.to] - old[edge.from]);
      values[edge.from] += flow / totals[edge.from];
      values[edge.to] -= flow / totals[edge.to];
    }
  }
}

}  // namespace nurbify
