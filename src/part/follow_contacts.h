#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

/// A scan cannot tell on which side of a contact its triangles lie, but the surfaces can once they touch exactly. Moves
/// those borders there. False if that leaves the same regions as neighbours.
bool follow_contacts(LabelledMesh& labelled);

}  // namespace nurbify
