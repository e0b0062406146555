// Quad layouts: a mesh divided into four-sided charts.
#pragma once

#include <vector>

#include "core/progress.h"
#include "nurbify/scan.h"
#include "spline/sides.h"

namespace nurbify {

/// Unit squares joined along whole sides, with the topology and the orientation of a mesh, and a one-to-one map from
/// that mesh onto them. Inner nodes have three quads or more. A border node has one quad only at a convex corner of
/// the mesh's outline, and no quad is joined to itself.
struct QuadLayout {
  int quads = 0;
  std::vector<Seam> seams;

  /// The input mesh, its vertices first and in their order, with triangles split until each is small beside its quad.
  Scan mesh;
  /// The image of each vertex of `mesh`. Border vertices lie on the layout's border.
  std::vector<Place> places;
};

}  // namespace nurbify
