#pragma once

#include <TopoDS_Face.hxx>
#include <vector>

#include "spline/boundary.h"

namespace nurbify {

/// The kernel's faces, in the model's order, sharing the edges and vertices of `boundary`. `tolerance` is that of the
/// fit. Throws ModelError if faces do not meet far more closely than that.
std::vector<TopoDS_Face> build_faces(const Model& model, const Boundary& boundary, double tolerance);

}  // namespace nurbify
