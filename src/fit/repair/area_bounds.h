// What keeps a surface from folding: a least area, at a grid of probes, as seen along the normal of the surroundings.
#pragma once

#include "fit/cells.h"

namespace nurbify {

/// Asks that (du x dv) . normal is at least `least` at a place.
struct AreaBound {
  Place place;
  int cell;
  Vec3 normal;
  double least;
};

/// The `firmness` of a cell that needs no bounds, and of one that must only get no worse.
inline constexpr int unwatched = -1, guarded = 0;

/// `firmness` has an entry for each cell. The higher it is, the rounder that cell must become.
std::vector<AreaBound> area_bounds(const std::vector<SurfaceEvaluator>& faces, const Adjacency& smooth_across,
                                   const Cells& cells, const std::vector<int>& firmness);

}  // namespace nurbify
