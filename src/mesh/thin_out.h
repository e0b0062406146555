// Fewer triangles on some of a dense mesh's own vertices.
#pragma once

#include "mesh/half_edge_mesh.h"

namespace nurbify {

struct Thinning {
  double longest_edge = 0;  ///< that may be made; most edges end up about half as long
  double leeway = 0;        ///< how far a vertex that goes may lie from the triangles that replace it
};

/// As far as a free-form fit allows, on a mesh whose diagonal is about 1.
inline Thinning thinning_for_fit(double tolerance, double noise) {
  return {0.012, std::min(tolerance, 1e-3) / 4 + 3 * noise};
}

/// For a manifold, oriented mesh. Borders and the vertices that `stays` marks are kept, as is the topology and the
/// numbering of the vertices. Returns the triangle that each of those left has come from.
std::vector<int> collapse_short_edges(HalfEdgeMesh& mesh, const Thinning& thinning,
                                      const std::vector<char>& stays = {});

/// The same, without the vertices that are no longer used.
HalfEdgeMesh thinned_out(HalfEdgeMesh mesh, const Thinning& thinning);

}  // namespace nurbify
