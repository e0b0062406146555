// Which region each facet has been given to so far.
#pragma once

#include "features/exported/chords.h"
#include "features/regions.h"

namespace nurbify {

struct Claims {
  const Facets& facets;
  double noise, tolerance;
  std::vector<char> open = std::vector<char>(facets.size(), true);
  std::vector<int> owner = std::vector<int>(facets.size(), -1);
  std::vector<Region> regions;
  double widest_turn = 0, deepest_sag = 0;  ///< that this mesh's tessellation is known to allow

  void give(int facet, int region) {
    owner[facet] = region;
    open[facet] = false;
  }

  void add(Region region, const std::vector<int>& members) {
    for (const int facet : members) give(facet, static_cast<int>(regions.size()));
    regions.push_back(std::move(region));
  }

  bool is_like_the_tessellation(double turn, double sag) const {
    return turn < 1.05 * widest_turn && sag < 1.3 * deepest_sag;
  }

  bool is_smooth(int facet, int other) const {
    return facets[other].normal.dot(facets[facet].normal) > std::cos(widest_round_step);
  }

  int smooth_open_neighbours(int facet) const {
    return static_cast<int>(std::ranges::count_if(
        facets[facet].border, [&](int h) { return open[facets.across(h)] && is_smooth(facet, facets.across(h)); }));
  }
};

}  // namespace nurbify
