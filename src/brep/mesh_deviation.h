// The distance from a model to a mesh's triangles. A model can pass through every vertex of a coarse mesh, and swing
// away between them.
#pragma once

#include "brep/brep.h"

namespace nurbify {

struct MeshDeviation {
  double max = 0;
  /// The share of the area that lies over twice the tolerance away, beyond what a smooth shape rises over such chords.
  /// Exact faces have none: the mesh is their chords.
  double astray_share = 0;
  int most_astray_face = 0;
};

/// From a dense sample of the model. What is nearest to the mesh's border, as a filled hole is, does not count.
MeshDeviation deviation_from_mesh(const Brep& brep, const Scan& mesh, double tolerance);

}  // namespace nurbify
