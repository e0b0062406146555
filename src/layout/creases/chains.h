// Sets of edges, seen as curves.
#pragma once

#include <set>
#include <vector>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// A run of half-edges through vertices at which just two edges of a set meet.
struct Chain {
  std::vector<int> half_edges;
  std::vector<Vec3> points;               ///< one more
  int first_degree = 0, last_degree = 0;  ///< the number of edges of the set at each end
  double length = 0;

  bool is_loop() const { return first_degree == 2; }
  /// The normal of the polygon of its points, as long as the area.
  Vec3 area_vector() const;
  /// The mean change of its turn from one point to the next: near 0 for a polygon on a smooth curve.
  double jaggedness() const;
  Chain reversed(const HalfEdgeMesh& mesh) const;
  /// From points[i] to the first point that is `reach` away, or to the end; `step` is 1 or -1.
  Vec3 chord(int i, int step, double reach) const;
  /// The angle between the chords before and after points[i].
  double turn(int i, double reach) const { return angle_between(-chord(i, -1, reach), chord(i, 1, reach)); }
};

/// The set holds both half-edges of each of its edges. Each edge is in one chain. Chains also end at the
/// vertices marked in `corners`, unless that is empty, and these count as having a third edge.
std::vector<Chain> find_chains(const HalfEdgeMesh& mesh, const std::set<int>& half_edges,
                               const std::vector<bool>& corners = {});

}  // namespace nurbify
