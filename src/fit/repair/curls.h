// Where the faces beside a crease have curled toward each other, into a fin that the scan does not have.
#pragma once

#include "fit/cells.h"

namespace nurbify {

/// Asks that the normals on the two sides of a point of a crease differ by at most `widest`.
struct CreaseBound {
  Place a, b;
  double widest;
  bool is_curled;  ///< it is broken by far
};

/// At the probes for folds, along each crease that curls somewhere. The creases are the seams that are not smooth.
std::vector<CreaseBound> bounds_of_curls(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across,
                                         const Adjacency& smooth_across);

}  // namespace nurbify
