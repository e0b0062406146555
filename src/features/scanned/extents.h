// The vertices of a scan's regions, and the surfaces that they give.
#pragma once

#include <map>

#include "features/regions.h"
#include "features/scanned/choose_surface.h"

namespace nurbify {

/// So many samples are enough to choose a type by.
inline constexpr std::size_t samples_for_choice = 200;

struct Extent {
  std::vector<int> inner, rim;    ///< vertices with all their triangles in the region, and with some
  std::map<int, double> borders;  ///< the length shared with each neighbour
  std::vector<int> clean;         ///< the vertices that its surface is fitted to
  Choice choice;

  double perimeter() const {
    double sum = 0;
    for (const auto& [neighbour, length] : borders) sum += length;
    return sum;
  }
};

/// One for each region, with nothing fitted yet.
std::vector<Extent> find_extents(const Samples& samples, const Regions& regions);

/// Fits the region's surface to those of its vertices that no edge has blunted, and estimates its noise.
void refit_region(const Samples& samples, Region& region, Extent& extent, bool choose_type);

}  // namespace nurbify
