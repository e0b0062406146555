// The attempts at a scan whose exact faces are joined by networks.
#pragma once

#include "pipeline/plan/trial.h"

namespace nurbify {

bool may_be_inlaid_part(Trial& trial);

/// Each try lays out anew the networks that failed in the last, and gives up the exact faces that did.
Attempt try_inlaid_part(Trial& trial);

}  // namespace nurbify
