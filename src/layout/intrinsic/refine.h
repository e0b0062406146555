// Splitting a mesh's long edges. No vertex moves, and new vertices follow the old ones. The stars are dropped.
#pragma once

#include <functional>
#include <vector>

#include "layout/creases/crease_map.h"

namespace nurbify {

/// Each function is given the two ends of an edge.
struct SplitRule {
  std::function<double(int, int)> length;
  std::function<double(int, int)> limit;
  std::function<void(int, int)> add_middle;  ///< appends the new vertex's data
  /// How far a flip of the edge may move the surface. Without this, no edge is flipped.
  std::function<double(int, int)> flip_gap;
};

/// Halves edges until none is longer than its limit, and none but border edges joins two border vertices: a triangle
/// with all its corners on one side of a quad would have no area there. The mesh must be manifold and oriented.
void split_long_edges(HalfEdgeMesh& mesh, const SplitRule& rule);

/// The limit is `share` of the mean size at the edge's ends. New sizes are interpolated. Creases count as
/// borders do, and are kept up to date. Flat slivers are flipped, each by at most a thousandth of the limit.
void split_long_edges(HalfEdgeMesh& mesh, std::vector<double>& sizes, double share, CreaseMap& creases);

}  // namespace nurbify
