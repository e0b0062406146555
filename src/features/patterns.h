// Equal holes or pins in a row, or on a bolt circle.
#pragma once

#include "features/relation.h"

namespace nurbify {

/// The `in_step` relations that are worth a test. The `members` have parallel axes, and no two the same one.
std::vector<Relation> likely_patterns(std::span<const ExactSurface> surfaces, const std::vector<int>& members);

}  // namespace nurbify
