// The cells of a Morse-Smale complex, drawn on the mesh.
#pragma once

#include <optional>

#include "layout/intrinsic/fast_marching.h"
#include "layout/spectral/morse_complex.h"

namespace nurbify {

struct MorseCell {
  /// Anticlockwise, each from its corner to the next, both included. Sides meet only at corners.
  std::array<std::vector<int>, 4> sides;
  std::vector<int> inner_vertices;
};

/// Draws each path from its saddle to its extremum as the geodesic that keeps clear of all others, splitting edges of
/// `mesh` to make room. Nothing if the paths do not cut the mesh into four-sided discs.
std::optional<std::vector<MorseCell>> draw_cells(FastMarching& mesh, const MorseComplex& complex);

/// The vertices of the cell, and where each lies in the unit square.
std::map<int, Vec2> map_cell(const IntrinsicMesh& mesh, const MorseCell& cell);

}  // namespace nurbify
