// The first parameters of a free-form face.
#pragma once

#include <optional>

#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// A place for each vertex, in about true lengths, and with the axes along the face's curvature and borders. Nothing
/// for a mesh that is closed or a tube, has handles, or cannot be laid flat without much stretch.
std::optional<std::vector<Vec2>> face_chart(const HalfEdgeMesh& mesh);

}  // namespace nurbify
