#pragma once

#include "pipeline/body/body.h"

namespace nurbify {

/// Lays the mesh out in quads and fits a tangent-continuous patch to each. Where folds or crossings outlast local
/// repair, it starts again with smaller patches there. Throws ModelError if they outlast that too.
BodyFit fit_network(Body body, const Job& job);

}  // namespace nurbify
