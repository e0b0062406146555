// Clouds of a wall that is only a few spacings thick, so that each point's neighbours come from both of its sides.
#pragma once

#include <optional>
#include <vector>

#include "scan/neighbours.h"

namespace nurbify {

struct ThinWall {
  double thickness = 0;  ///< the median
  double noise = 0;      ///< the standard deviation of the points about their own side
  int neighbours = 0;    ///< how many show both sides well
};

/// Nothing unless most of the cloud is two layers that lie far more apart than either is thick. The points
/// that `strays` marks do not count.
std::optional<ThinWall> find_thin_wall(const std::vector<Vec3>& points, const PointIndex& index,
                                       std::span<const char> strays = {});

struct WallPlace {
  Vec3 middle;  ///< halfway between the sides
  double half_thickness;
};

/// For each point. There are none if no part of the cloud shows two sides.
std::vector<WallPlace> places_in_wall(const std::vector<Vec3>& points, const ThinWall& wall);

}  // namespace nurbify
