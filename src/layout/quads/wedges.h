// The quads round each node of a layout, in the groups that creases part them into.
#pragma once

#include "layout/quads/atlas.h"

namespace nurbify {

/// The quads between two creases or borders at a node; all its quads if there is no crease.
struct Wedge {
  FaceSide first;  ///< a quad, with its side that leaves the node
  int valence = 0;
  int ideal = 4, fewest = 3;  ///< numbers of quads: that suits the mesh's angle, and that a smooth surface needs
  bool on_feature = false;    ///< whether a crease or a border bounds it
  bool corner = false;        ///< whether the node is a corner of creases or of the outline, and so never moves

  bool is_starved() const { return valence < fewest; }
};

struct Wedges {
  std::vector<Wedge> all;
  std::vector<std::array<int, 4>> at;  ///< for each corner of each quad, an index into `all`
};

/// The atlas is that of the draft, with its creases.
Wedges find_wedges(const WorkingMesh& working, const DraftLayout& draft, const Atlas& atlas);

}  // namespace nurbify
