// Adapting the sizes of patches until a layout method's result is good enough.
#pragma once

#include <functional>

#include "layout/working_mesh.h"

namespace nurbify {

struct RoughLayout {
  QuadLayout layout;          ///< not yet validated
  std::vector<int> strained;  ///< the vertices of the working mesh where smaller quads would help
};

struct LayoutMethod {
  /// `patches` is the number to aim for, or 0. It fails only where other sizes would not help.
  std::function<Outcome<RoughLayout>(const WorkingMesh&, int patches, unsigned seed)> lay_out;
  int most_rounds;              ///< toward a valid layout
  int most_rounds_for_quality;  ///< after which a valid layout is taken, however strained
  int wanted_vertices = 0;      ///< a working mesh that would have fewer is made finer, up to twice
};

/// Makes quads smaller where the map is invalid or strained, and scales them all if their number misses
/// `options.patches`, for as long as the budget allows.
Outcome<QuadLayout> adapt_layout(const HalfEdgeMesh& mesh, LayoutOptions options, const LayoutMethod& method,
                                 const Progress& progress);

}  // namespace nurbify
