// How large patches should be, all over a mesh.
#pragma once

#include <vector>

#include "layout/intrinsic/decimate.h"
#include "layout/layout.h"

namespace nurbify {

struct SizedMesh {
  HalfEdgeMesh mesh;          ///< the input, its vertices first, with no edge longer than a small share of a patch
  std::vector<double> sizes;  ///< at each vertex, the wanted side of a patch
  CreaseMap creases;
};

/// Sizes are small where the surface bends, near `options.trouble`, round small handles and holes, and between close
/// creases. They change gradually, and squares of these sizes cover the mesh about `options.patches` times, if given.
SizedMesh choose_patch_sizes(const HalfEdgeMesh& mesh, const LayoutOptions& options, CreaseMap creases = {});

/// The sizes of a decimation of `fine`, multiplied by `scale`, roughly halved at some of its vertices, and graded.
SizedMesh shrink_patch_sizes(HalfEdgeMesh fine, const Decimation& coarse, const std::vector<int>& vertices,
                             double scale, CreaseMap creases = {});

}  // namespace nurbify
