// A fillet that is no exact surface, since a face beside it is free-form or since it runs along a free curve.
#pragma once

#include "part/free_form/face_mesh.h"

namespace nurbify {

struct Blend {
  std::vector<char> holds;  ///< for each triangle of the region
  double share = 0;         ///< of the region's area
  double width = 0;
  /// For each vertex: the length along the contact, and that along the ball's arc. None if the contact is closed.
  std::vector<Vec2> places;
};

/// Rolls a ball along the longest border at which the region runs smoothly into exact faces. Nothing unless a small
/// one stays on the region through a good part of its turn; nor for a scan, which leaves the contact in doubt.
std::optional<Blend> find_blend(const LabelledMesh& labelled, const FaceMesh& face);

}  // namespace nurbify
