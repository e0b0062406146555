#pragma once

#include "part/gaps/filling.h"

namespace nurbify {

/// What is left of a border, with the mesh on its left, and all on one face.
struct Remainder {
  std::vector<int> border;  ///< empty if the gap is closed
  int region;
};

/// Carries the faces round a border across its gap, to where they meet. That closes it, unless the last face has no end
/// there, as a bore has not. Nothing if they do not meet; the filling is then spoilt.
std::optional<Remainder> carry_faces(const LabelledMesh& labelled, const std::vector<int>& border, Filling& filling);

}  // namespace nurbify
