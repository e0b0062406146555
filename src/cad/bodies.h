#pragma once

#include <TopoDS_Shape.hxx>

#include "nurbify/model.h"

namespace nurbify {

/// The model, taken as in millimetres, as the kernel's shape: a solid for each closed shell that faces outward, with
/// those that face inward as its cavities; a shell for each open one; and a compound of them if there are several.
/// Throws ModelError unless the kernel finds it valid.
TopoDS_Shape build_shape(const Model& model, double tolerance);

}  // namespace nurbify
