// Making layouts of one mesh until one is good enough.
#pragma once

#include <functional>

#include "layout/working_mesh.h"

namespace nurbify {

struct Attempt {
  QuadLayout layout;          ///< not yet validated
  std::vector<int> strained;  ///< the vertices of the working mesh where smaller quads would help
};

struct LayoutMethod {
  /// `patches` is the number to aim for, or 0.
  std::function<Attempt(const WorkingMesh&, int patches, unsigned seed)> attempt;
  int most_attempts;              ///< at a valid layout
  int most_attempts_for_quality;  ///< after which a valid layout is taken, however strained
  int wanted_vertices = 0;        ///< a working mesh that would have fewer is made finer, up to twice
};

/// Tries again with smaller quads where the map is invalid or strained, and with other sizes if the number of quads
/// misses `options.patches`. Throws ModelError if the mesh has no area, or if no valid layout is found.
QuadLayout attempt_layouts(const Scan& mesh, const LayoutOptions& options, const LayoutMethod& method,
                           const Progress& progress);

}  // namespace nurbify
