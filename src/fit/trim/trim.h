// Trimming a fitted surface to its data.
#pragma once

#include "core/outcome.h"
#include "nurbify/model.h"
#include "scan/outline.h"

namespace nurbify {

struct TrimOptions {
  Vec2 extent;  ///< the regions' coordinates are (u, v) times this, so that they are roughly lengths
  double tolerance = 0;
  bool fill_holes = false;
  bool exact_outline = false;  ///< the polygons are a mesh's border, and not the outermost of scattered points
};

struct Trimmed {
  std::vector<Face> faces;  ///< one for each region
  int holes_filled = 0;
  int straight_loops = 0;  ///< loops left as polygons, because every smooth curve round them crossed itself or another
};

/// The surface lies on [0, 1]^2. Fails if the regions' own polygons cross.
Outcome<Trimmed> trim(const Surface& surface, const std::vector<FlatRegion>& regions, const TrimOptions& options);

}  // namespace nurbify
