#pragma once

#include "brep/assembly/wireframe.h"

namespace nurbify {

struct CutFace {
  std::vector<int> edges;  ///< those of the face, each once
  double first_v = 0;      ///< where a torus is cut in v
};

/// Lays each face flat. Turns its surface so that u runs from 0 to a whole turn, and adds edges along that cut, and
/// along a torus's cut in v, wherever they lie inside the face. Edges that a cut crosses are split, and every edge
/// ends up with vertices.
std::vector<CutFace> cut_faces_open(Wireframe& frame, double accuracy);

}  // namespace nurbify
