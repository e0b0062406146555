// One of the kernel's faces as a trimmed NURBS face.
#pragma once

#include <TopoDS_Face.hxx>
#include <optional>

#include "nurbify/model.h"

namespace nurbify {

/// In place, in millimetres, and with its outer side kept; nothing for a face without area. Throws ModelError.
std::optional<Face> read_face(const TopoDS_Face& face);

}  // namespace nurbify
