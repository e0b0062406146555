// The commands. Each does its work, prints its result and returns the exit status, or throws.
#pragma once

#include "arguments.h"

namespace nurbify::cli {

enum ExitStatus { done = 0, no_model = 1, bad_input = 2, tolerance_missed = 3, signalled = 128 };

ExitStatus run_fit(const Arguments& arguments);
ExitStatus run_compare(const Arguments& arguments);
ExitStatus run_clean(const Arguments& arguments);
ExitStatus run_parameterize(const Arguments& arguments);

}  // namespace nurbify::cli
