// Which of a mesh's borders are holes, and closing them. Meshes must be manifold and oriented.
#pragma once

#include "clean/tally.h"
#include "core/progress.h"
#include "mesh/half_edge_mesh.h"
#include "nurbify/fit.h"

namespace nurbify {

/// The vertices of a border, as border_loops() gives them.
using Loop = std::vector<int>;

struct Borders {
  std::vector<Loop> to_fill, to_keep;
};

/// Sorts the borders of each body by the rule that `holes` names.
Borders sort_borders(const HalfEdgeMesh& mesh, Holes holes);

/// Closes each of the loops. New vertices and triangles follow the old ones, which do not change.
void fill_holes(HalfEdgeMesh& mesh, const std::vector<Loop>& loops, Tally& tally, const Progress& progress = {});

/// The same with flat triangles between the vertices of each rim, and no smoothing.
void span_holes(HalfEdgeMesh& mesh, const std::vector<Loop>& loops, const Progress& progress);

}  // namespace nurbify
