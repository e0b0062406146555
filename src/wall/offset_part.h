// The far side of a wall on a closed part, with exact faces and sharp edges as the part has them.
#pragma once

#include "core/outcome.h"
#include "nurbify/model.h"

namespace nurbify {

/// The part's diagonal is about 1, and the thickness is negative for its inner side. Fails where a face would vanish.
/// The result has still to be checked for crossings.
Outcome<Model> offset_part(const Model& part, double thickness, double tolerance);

}  // namespace nurbify
