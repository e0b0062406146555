// The space of bicubic patch networks that are tangent-continuous across their seams.
#pragma once

#include "fit/spline_space.h"
#include "spline/sides.h"

namespace nurbify {

/// A corner of a face, named by the side that starts there.
using Corner = FaceSide;

/// The faces round a node, anticlockwise. At a border, the first one's starting side is open.
struct Node {
  std::vector<Corner> corners;
  bool on_border = false;
  /// The angle that the faces fill: a full turn inside, and exactly pi where a border is smooth. At a border's corner
  /// only its side of pi matters. It must be less than pi for each face.
  double angle = 0;
};

/// All nodes, with every border node smooth unless it has one face only.
std::vector<Node> find_nodes(const Adjacency& across);

/// Each face needs at least four spans each way, and neighbours must share at least four along their seam.
SpaceMaker smooth_network_space(Adjacency across, std::vector<Node> nodes);

}  // namespace nurbify
