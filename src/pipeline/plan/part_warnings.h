#pragma once

#include "part/part.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// Where the part is not simply what the scan or the export shows: demoted faces, patches, bent joins and filled gaps.
std::vector<std::string> warnings_of(const Part& part, const Trial& trial);

}  // namespace nurbify
