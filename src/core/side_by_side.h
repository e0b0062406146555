// Long tasks that are mostly serial, run at once, each with progress and a budget of its own.
#pragma once

#include <functional>
#include <vector>

#include "core/progress.h"
#include "core/stopwatch.h"

namespace nurbify {

using SideTask = std::function<void(std::size_t index, const Progress&, Stopwatch&)>;

/// Calls the task for each of the sizes, the largest first. Half of the budget that is left is shared out evenly and
/// half by size, so no task depends on how far another has come. The callback stays on the caller's thread.
void run_side_by_side(const std::vector<double>& sizes, const Progress& progress, Stopwatch& stopwatch,
                      const SideTask& task);

}  // namespace nurbify
