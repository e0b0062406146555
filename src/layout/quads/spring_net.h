// Smoothing a map onto a layout, across its seams.
#pragma once

#include <vector>

#include "layout/quads/atlas.h"

namespace nurbify {

struct Spring {
  int from, to;  ///< it pulls `from` toward `to`
  float weight;
};

/// Springs between the vertices of a mesh. A vertex that none pulls stays where it is, a border vertex slides along
/// the layout's border, and one on a crease along the layout's creases.
class SpringNet {
 public:
  SpringNet(const std::vector<Spring>& springs, std::vector<bool> border, std::vector<bool> on_crease = {});

  /// One visit to every node. A spring's weight is multiplied by the stiffness at its ends, unless that is empty.
  void relax(const Atlas& atlas, const std::vector<double>& stiffness, std::vector<Place>& places) const;

 private:
  class Chart;

  std::vector<bool> border_, on_crease_;
  std::vector<int> first_;  // of each vertex, its first spring
  std::vector<Spring> springs_;
};

}  // namespace nurbify
