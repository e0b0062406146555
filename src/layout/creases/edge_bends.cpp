#include "layout/creases/edge_bends.h"

#include <algorithm>

namespace nurbify {
namespace {

constexpr double widest_gap = 0.7, flank_width = 9;  // in feature scales
constexpr double greatest_flank_turn = 0.35;         // of the bend at the edge
constexpr double hairpin_bend = radians(142);        // beyond which the two normals give no sure axis

}  // namespace

// How far the surface turns about the edge, on a walk away from it that stops at the next sharp edge.
double EdgeBends::flank_turn(int h) const {
  Vec3 axis = normal(h).cross(normal(mesh_.twins[h])).normalized();
  if (bend(h) > hairpin_bend) axis = edge_vector(mesh_, h).normalized();
  const Vec3 away = normal(h).cross(axis.dot(edge_vector(mesh_, h)) < 0 ? Vec3(-axis) : axis);
  const auto depth = [&](int side) { return (middle(side) - middle(h)).dot(away); };
  int at = h;
  for (int steps = 0; steps < 2 || (depth(at) < flank_width * feature_scale_ && steps < 8 * flank_width); ++steps) {
    const int exit = std::ranges::max(next_half_edge(at), previous_half_edge(at), {}, depth);
    if (mesh_.twins[exit] < 0 || is_sharp(exit)) break;
    at = mesh_.twins[exit];
  }
  return std::abs(std::atan2(normal(at).dot(away), normal(at).dot(normal(h))));
}

bool EdgeBends::is_crisp(int h) const {
  const auto gap = [&](int side) { return std::abs((middle(h) - facets_[side / 3].point).dot(normal(side))); };
  return gap(h) + gap(mesh_.twins[h]) < 2 * widest_gap * feature_scale_ &&
         flank_turn(h) + flank_turn(mesh_.twins[h]) < greatest_flank_turn * bend(h);
}

}  // namespace nurbify
