// The plan's attempts at the drawing of a scanned part. Each gives up the regions that spoilt the last.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

/// Whether a cloud is wanted as a part, or is all one exact surface, so that no single spline need be tried.
bool is_better_meshed(const Trial& cloud);

bool may_be_scanned_part(Trial& trial);

Attempt try_scanned_part(Trial& trial);

/// The exact faces that were meant, and splines for the rest.
bool may_be_mixed_part(Trial& trial);
Attempt try_mixed_part(Trial& trial);

/// The same with the scan's gaps left open. Where bores cross unseen, the faces that are carried on may not join.
bool may_be_open_part(Trial& trial);
Attempt try_open_part(Trial& trial);

}  // namespace nurbify
