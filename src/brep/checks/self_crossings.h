// Where one sheet of a model passes through another, and which way the two must move to part.
#pragma once

#include "brep/brep.h"
#include "spline/sides.h"

namespace nurbify {

/// A point that two sheets have in common.
struct Crossing {
  Place a, b;
  Vec3 apart;  ///< of unit length: the crossing shrinks if a moves this way and b the other
};

/// All that a mesh within `chord_error` of the model shows.
std::vector<Crossing> find_crossings(const Brep& brep, double chord_error);

}  // namespace nurbify
