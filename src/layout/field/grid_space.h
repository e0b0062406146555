// All maps from a mesh to the plane that are continuous up to the symmetries of the unit grid, turn as a cross field
// does, take its singular points to grid points, and take creases and borders to grid lines.
#pragma once

#include "layout/field/cross_field.h"
#include "layout/field/quantize.h"

namespace nurbify {

/// A map is given by real unknowns, which are coordinates of vertices, followed by whole ones, which count grid cells.
struct GridSpace {
  int reals = 0, wholes = 0;
  int singular_points = 0;  ///< off creases and borders
  /// Rows 2 h and 2 h + 1 give the image of half-edge h as a vector, in the frame of its triangle.
  SparseMatrix edges;
  /// Of each vertex: the unknown of each coordinate, or -1 if that is 0. Whole numbers may be added to either.
  std::vector<std::array<int, 2>> coordinates;
  /// Of each half-edge: the quarter turns from the frame of its tail to that of its triangle.
  std::vector<int> corner_turns;
  /// Of each vertex: how far it is from a singular point or a corner, in patches.
  std::vector<double> clearances;
  /// The conditions on the whole unknowns. The floors keep grid points and lines apart that must not merge.
  IntegerProblem conditions;
  /// Where a floor leaves room for only so long a patch.
  std::vector<SideLimit> limits;
};

GridSpace make_grid_space(const WorkingMesh& working, const CrossField& field);

}  // namespace nurbify
