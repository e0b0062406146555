#pragma once

#include "part/gaps/filling.h"

namespace nurbify {

/// Carries the faces round a border across its gap, to where they meet. False, and nothing is added, if they do not
/// close it. The border has the mesh on its left.
bool carry_faces(const LabelledMesh& labelled, const std::vector<int>& border, Filling& filling);

}  // namespace nurbify
