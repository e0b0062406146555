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
  int round_holes = 0;
  bool was_frayed = false;  ///< so that whiskers and slits were closed over, and islands may have joined
};

/// Parameter correction can carry the data to the very edge of the domain. The end spans are then run on a little.
Surface run_on_under(Surface surface, const std::vector<TrimLoop>& loops);

/// The surface lies on [0, 1]^2. Fails if the regions' own polygons cross.
Outcome<Trimmed> trim(const Surface& surface, const std::vector<FlatRegion>& regions, const TrimOptions& options);

}  // namespace nurbify
