// The cure for folds: pulling a surface's first derivatives toward a frame that turns smoothly.
#pragma once

#include "fit/normal_equations.h"

namespace nurbify {

/// A part of a face that is rounded. Where several overlap, their weights add up.
struct Rounding {
  Box2 box;
  double weight;  ///< beside 1 for the data, of an error in the derivative times the size of a cell
};

/// Adds the pull's matrix to `fairing`, and returns its right side, for the control points of `faces`.
/// `present` is the surface as it stands, which may have other knots. `roundings` has a list for each face.
PointRows add_rounding(const std::vector<SurfaceEvaluator>& faces, const std::vector<SurfaceEvaluator>& present,
                       const Adjacency& across, const Cells& cells, const std::vector<std::vector<Rounding>>& roundings,
                       std::vector<CellFairing>& fairing);

}  // namespace nurbify
