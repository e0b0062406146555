// The plan's attempts at a patch or a tube.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

bool may_be_one_surface(Trial& trial);
/// Over the cheapest chart that lays the body flat.
Attempt try_one_surface(Trial& trial);

/// Finds the next chart, if the last did not serve and the options leave the method open.
bool has_stronger_chart(Trial& trial);
Attempt try_stronger_chart(Trial& trial);

}  // namespace nurbify
