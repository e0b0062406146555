// The plan's attempts at the part that a CAD program saved as a mesh. Each gives up the regions that spoilt the last.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

/// Unless the options or a first look rule a part out.
bool may_be_exported_part(Trial& trial);

/// Its free-form regions become splines.
Attempt try_exported_part(Trial& trial);

/// If that gave no valid model, they stay the facets that they are.
bool may_keep_few_facets(Trial& trial);
bool may_keep_many_facets(Trial& trial);
Attempt try_keeping_facets(Trial& trial);

}  // namespace nurbify
