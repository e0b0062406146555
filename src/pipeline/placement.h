// Where a model lies and how large it is, as CAD systems see it.
#pragma once

#include <string>

#include "nurbify/model.h"

namespace nurbify {

/// Sentences on a model that is too far out, too small or too large for CAD systems, each with the flag that helps.
std::vector<std::string> placement_warnings(const Model& model);

}  // namespace nurbify
