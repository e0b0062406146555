// A smooth curve round a ragged polygon.
#pragma once

#include "nurbify/model.h"
#include "scan/outline.h"

namespace nurbify {

/// Cubic curves, split at the polygon's corners, that keep the whole polygon on their left and stand off it by no more
/// than about `slack`. A corner is a turn that stays sharp over the length `reach` on each side.
TrimLoop enclose(const Polygon& polygon, double slack, double reach);

}  // namespace nurbify
