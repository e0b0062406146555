// Replacing a few quads of a layout, with the map carried along.
#pragma once

#include <map>
#include <vector>

#include "layout/working_mesh.h"

namespace nurbify {

/// The share of each corner of the unit square in a point.
std::array<double, 4> bilinear_weights(const Vec2& uv);

/// Two ways to fill one plane polygon with convex quads.
struct Refill {
  std::vector<int> old_quads;
  std::vector<Quad> new_quads;  ///< negative numbers stand for new nodes
  std::map<int, Vec2> flat;     ///< where the nodes of both are drawn
};

/// No quad may be in two of the refills. The quads that remain are renumbered.
void apply_refills(const std::vector<Refill>& refills, std::vector<Quad>& quads, std::vector<Place>& places);

}  // namespace nurbify
