// The plan's attempts at clouds whose sampling has been understood.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

bool may_be_loft(Trial& trial);
Attempt try_loft(Trial& trial);

bool may_be_wall(Trial& trial);
Attempt try_wall(Trial& trial);

}  // namespace nurbify
