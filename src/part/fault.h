#pragma once

#include <vector>

#include "nurbify/types.h"

namespace nurbify {

/// Where the faces of a part do not join.
struct Fault {
  std::vector<int> regions;  ///< that may be to blame; with none, any at the places
  std::vector<Vec3> places;  ///< none if they are not known
};

}  // namespace nurbify
