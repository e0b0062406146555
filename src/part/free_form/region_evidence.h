// What the vertices and the borders of an export's regions say of whether they were drawn as exact faces.
#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct RegionEvidence {
  double residual = 0;  ///< of its core: the triangles that fit it best
  int triangles = 0;    ///< that fit about as well
  double border = 0;    ///< the length that it shares with other regions
  double smooth = 0;    ///< the part of that which is not sharp; 0 for a free-form region
  double fading = 0;    ///< the part of `smooth` beyond which the mesh leaves its surface only slowly
  double abrupt = 0;    ///< the rest of `smooth`
  double ragged = 0;    ///< the part of `smooth` that zigzags
};

/// For each region. The sharp edges must have been marked.
std::vector<RegionEvidence> weigh_regions(const LabelledMesh& labelled);

/// Whether the triangle's region has taken it in only for want of a better place: it fits far worse than the core.
bool is_fringe(const LabelledMesh& labelled, int triangle, const RegionEvidence& evidence);

}  // namespace nurbify
