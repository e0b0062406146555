// Putting a finished model on its own axes.
#pragma once

#include "nurbify/fit.h"

namespace nurbify {

/// Moves the model and its features to own_frame(), and adds that motion to `transform`. With `keep_origin` it only
/// turns them. Distances stay as they are.
void align_result(FitResult& result, bool keep_origin);

}  // namespace nurbify
