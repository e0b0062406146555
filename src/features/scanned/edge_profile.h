// The cross-section of a narrow strip between two faces. A scanner rounds a small chamfer until it looks like a fillet,
// so both are blurred as the scanner would, and then held against the points.
#pragma once

#include <span>

#include "features/rolling_ball.h"

namespace nurbify {

struct EdgeProfile {
  bool is_chamfer = false;
  Vec2 radii = Vec2::Zero();  ///< of the balls that would touch each face where the strip ends; equal for a fillet
  double rms = HUGE_VAL;      ///< of the points' distances
};

/// The likelier of the two, starting from the ball. The scanner averages over `blur_reach` to each side.
EdgeProfile fit_edge_profile(const RollingBall& ball, std::span<const Vec3> points, double blur_reach);

/// The plane or the cone of a chamfer, whose fillet would have been the cylinder or the torus `track`.
ExactSurface chamfer_surface(const RollingBall& ball, const EdgeProfile& profile, const ExactSurface& track,
                             const Vec3& near);

}  // namespace nurbify
