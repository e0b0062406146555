// One hole of a mesh, and the two ways to close it.
#pragma once

#include <optional>
#include <set>

#include "nurbify/scan.h"

namespace nurbify {

struct Hole {
  /// The mesh round the hole, with vertex normals. The rim's vertices come first, in order, with the hole on their
  /// left. The triangles are those that touch the rim; further points have none.
  Scan vicinity;
  int size = 0;                         ///< of the rim
  std::set<std::pair<int, int>> edges;  ///< those that the mesh has between rim vertices, the lower one first
  double spacing = 0;                   ///< the edge length to fill it with
};

/// A disc that closes a hole. Its first points are the rim's.
using HolePatch = Scan;

/// Grows the surrounding surface over the hole. Nothing if the front does not close.
std::optional<HolePatch> grow_patch(const Hole& hole);

/// The least surface between the rim's own vertices.
HolePatch span_rim(const Hole& hole);

/// Spans the hole, whatever its shape, with a membrane that is then faired into its surroundings.
HolePatch span_patch(const Hole& hole);

/// Flips a hole patch's inner edges until they are Delaunay, and splits those that are far longer than the hole's
/// spacing.
void even_out(HolePatch& patch, const Hole& hole);

/// Moves a hole patch's inner points to lower the bending of hole patch and vicinity together. Shape that is wider than
/// `scale` is kept; with a scale of 0, none is.
void fair(HolePatch& patch, const Hole& hole, double scale);

}  // namespace nurbify
