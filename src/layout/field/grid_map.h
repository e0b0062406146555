// A map of a mesh onto the unit grid, whose lines follow a cross field.
#pragma once

#include "layout/field/cross_field.h"

namespace nurbify {

/// Where the map is one-to-one, the grid's cells are the quads of a layout. It may fold or collapse in a few places.
struct GridMap {
  std::vector<Complex> edges;   ///< the image of each half-edge as a vector, in the frame of its triangle
  std::vector<Complex> misses;  ///< of each half-edge: from its tail's image to the nearest grid point, in that frame
};

/// Singular points of the field and corners are grid points, and creases and borders lie on grid lines.
/// Fails if the field has too many singular points.
Outcome<GridMap> find_grid_map(const WorkingMesh& working, const CrossField& field, const Progress& progress);

}  // namespace nurbify
