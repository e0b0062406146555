// What keeps a surface from folding: a least area, at a grid of probes, as seen along the normal of the surroundings.
#pragma once

#include "fit/cells.h"

namespace nurbify {

/// Asks that (du x dv) . normal is at least `least`.
struct AreaBound {
  Vec3 normal = Vec3::Zero();
  double least = 0;
};

/// A cell's share of the probes for folds.
struct CellProbes {
  std::vector<double> us, vs;
  std::vector<AreaBound> bounds;  ///< for each u, and then each v
};

/// The `firmness` of a cell that needs no bounds, and of one that must only get no worse.
inline constexpr int unwatched = -1, guarded = 0;

/// Both have an entry for each cell. The higher its `firmness`, the rounder a cell must become.
std::vector<CellProbes> area_bounds(const std::vector<SurfaceEvaluator>& faces, const Adjacency& smooth_across,
                                    const Cells& cells, const std::vector<int>& firmness);

}  // namespace nurbify
