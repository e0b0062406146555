#pragma once

#include "features/regions.h"
#include "features/relation.h"

namespace nurbify {

/// A cylinder whose normals go more than half way round.
bool is_bore_or_shaft(const Region& region);

/// How far the region's surface would move at its points.
double largest_shift(const Region& region, const ExactSurface& moved);

/// Moves all surfaces together, as little as their points allow, until the relations hold. Takes back those relations
/// that would drag a surface off its points, or by more than `leeway` if that is given.
void refit_under(std::vector<Relation> relations, std::vector<Region>& regions, std::optional<double> leeway = {});

}  // namespace nurbify
