#pragma once

#include <TopoDS_Face.hxx>
#include <vector>

#include "cad/file_geometry.h"

namespace nurbify {

/// The kernel's faces, in the B-rep's order and sharing its edges and vertices, with all lengths times `scale`.
std::vector<TopoDS_Face> build_faces(const Brep& brep, const FileGeometry& geometry, double scale);

}  // namespace nurbify
