// The nodes of a patch network, and the angles that their faces fill.
#pragma once

#include <vector>

#include "fit/sample.h"

namespace nurbify {

/// A corner of a face, named by the side that starts there.
using Corner = FaceSide;

/// The faces, anticlockwise round a node, that share one tangent plane there.
struct Sector {
  std::vector<Corner> corners;
  /// A full turn if the sector ends where it starts, exactly pi if its two outer edges are one smooth curve, and
  /// otherwise roughly the true angle. It is less than pi for each face.
  double angle = 0;
};

/// Sectors follow each other anticlockwise, parted by creases. At a border, the first one starts there.
struct Node {
  std::vector<Sector> sectors;
  bool on_border = false;
};

/// The samples' homes tell a true corner of a border or of creases from a smooth passage.
std::vector<Node> find_nodes(int faces, const std::vector<Seam>& seams, const std::vector<Sample>& samples);

}  // namespace nurbify
