// Trim loops in the plane: joined up across periods, and flattened to polygons.
#pragma once

#include <vector>

#include "core/geometry.h"
#include "nurbify/model.h"

namespace nurbify {

inline Box2 domain_of(const Surface& surface) {
  return {Vec2(surface.u.start(), surface.v.start()), Vec2(surface.u.end(), surface.v.end())};
}

/// The length of the domain in u if the surface is periodic, and otherwise 0.
inline double period_of(const Surface& surface) { return surface.u.periodic ? surface.u.end() - surface.u.start() : 0; }

/// On [0, 1].
Curve2 straight_line(const Vec2& from, const Vec2& to);

void shift_in_u(Curve2& curve, double shift);

/// The same loop, the other way round.
TrimLoop reversed_loop(TrimLoop loop);

/// The loop with each curve moved by whole periods to start where the last one ends.
TrimLoop unwrapped(TrimLoop loop, const Surface& surface);

/// How often an unwrapped loop goes round the tube: 1 for the lower rim, -1 for the upper, 0 for any other loop.
int turns_of(const TrimLoop& loop, const Surface& surface);

struct LoopPoint {
  Vec2 uv;
  int curve;
  double t;
};

/// A polygon that strays from the loop by about `accuracy` times the domain's size at most. Both ends of each curve
/// are among its points.
std::vector<LoopPoint> flatten(const TrimLoop& loop, const Surface& surface, double accuracy);

/// Positive for an anticlockwise loop. The figures of two unwrapped rims add up to the area between them.
double signed_area(const TrimLoop& loop, const Surface& surface);

}  // namespace nurbify
