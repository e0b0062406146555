// The plan's attempts at a part with exact faces. Each gives up the regions that spoilt the last.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

/// Finds the mesh's surfaces, unless the options or a first look rule a part out.
bool may_be_part(Trial& trial);

Attempt try_part(Trial& trial);

}  // namespace nurbify
