#pragma once

#include "part/part.h"
#include "pipeline/plan/trial.h"

namespace nurbify {

/// The regions round each place where the part is not valid, by our own checks and the kernel's.
std::vector<Fault> flaws_of(const Part& part, const Trial& trial);

}  // namespace nurbify
