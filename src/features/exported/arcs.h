#pragma once

#include "features/exported/facets.h"

namespace nurbify {

/// Edges between facets that follow a circle in equal steps, as a CAD program divides the rim of a round face.
struct Arc {
  std::vector<int> half_edges;
  Vec3 centre, axis;
};

/// Those of two edges or more beside the facets that `open` marks, the longest first.
std::vector<Arc> find_arcs(const Facets& facets, const std::vector<char>& open, double noise);

}  // namespace nurbify
