// A smooth curve round a ragged polygon.
#pragma once

#include "nurbify/model.h"
#include "scan/outline.h"

namespace nurbify {

/// Cubic curves, split at the polygon's corners, that keep the whole polygon on their left and stand off it by about
/// `tolerance`, or by as much as it takes to pass over the polygon's zigzag, but never much more than `max_slack`.
TrimLoop enclose(const Polygon& polygon, double tolerance, double max_slack, double least_turn = clear_corner);

/// Cubic curves within `tolerance` of a polygon that is smooth already and no rim, split at the corners that it shows
/// over the length `reach`.
TrimLoop follow(const Polygon& polygon, double tolerance, double reach);

}  // namespace nurbify
