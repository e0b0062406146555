#pragma once

#include "features/chains.h"
#include "features/regions.h"
#include "features/relation.h"

namespace nurbify {

/// The relations that the regions could be made to keep by moving their surfaces no more than their noise. A scan shows
/// no edge shorter than its `blur`, which is 0 for an export.
std::vector<Relation> find_relations(const Scan& mesh, const std::vector<Region>& regions,
                                     const std::vector<LabelChain>& chains, double blur);

}  // namespace nurbify
