// Where the edges of a part meet.
#pragma once

#include "part/pieces.h"

namespace nurbify {

struct Skeleton {
  struct Edge : Piece {
    int from = -1, to = -1;  ///< corners; a whole conic has none
  };

  std::vector<Vec3> corners;
  std::vector<Edge> edges;
  std::vector<Fault> flaws;  ///< each the regions round a place where their surfaces do not meet
};

/// Puts each corner where its surfaces meet. An edge that this leaves no length is taken out, and a corner whose
/// surfaces miss each other is divided by a new edge.
Skeleton join_at_corners(const LabelledMesh& labelled, std::vector<Piece> pieces);

}  // namespace nurbify
