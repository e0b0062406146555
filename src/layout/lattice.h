// Where the nodes of a layout should be.
#pragma once

#include "layout/working_mesh.h"

namespace nurbify {

/// Marks vertices of the working mesh that lie about one patch side apart, in rows that follow the borders and the
/// directions in which the surface bends. This is advice only: the rows break wherever they must.
std::vector<bool> lattice_vertices(const WorkingMesh& working, unsigned seed);

}  // namespace nurbify
