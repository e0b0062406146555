// The faces that a mesh was drawn with.
#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "core/sorting.h"
#include "nurbify/exact.h"

namespace nurbify {

/// Neighbouring triangles on one surface.
struct Region {
  ExactSurface surface;
  std::vector<Vec3> support;  ///< the vertices that lie on it
  double noise = 0;           ///< how far they may all be off it together
  double area = 0;
  double sag = 0;                  ///< how far its triangles lie from it
  bool free_form = false;          ///< a facet of something that is no exact surface
  bool is_patch = false;           ///< free-form, in place of detail that a scan shows too poorly
  double radius_doubt = HUGE_VAL;  ///< of a fillet, whose neighbours tell its radius better than its points do
};

/// Their indices, by area.
inline std::vector<int> order_by_area(const std::vector<Region>& regions, Order order) {
  std::vector<double> areas;
  for (const Region& region : regions) areas.push_back(region.area);
  return order_of(areas, order);
}

/// A region's neighbours, by the length of the border that each shares with it.
template <class Length>
std::vector<int> longest_first(const std::map<int, Length>& borders) {
  std::vector<int> neighbours;
  for (const auto& [neighbour, length] : borders) neighbours.push_back(neighbour);
  sort_by(
      neighbours, [&](int neighbour) { return borders.at(neighbour); }, Order::falling);
  return neighbours;
}

struct Regions {
  std::vector<Region> list;
  std::vector<int> of_triangle;
};

}  // namespace nurbify
