// The plan's attempts at the part that a CAD program saved as a mesh. Each gives up the regions that spoilt the last.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

/// Unless the options or a first look rule a part out.
bool may_be_exported_part(Trial& trial);

Attempt try_exported_part(Trial& trial);

}  // namespace nurbify
