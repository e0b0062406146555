// A ball that rolls between two exact surfaces, and the fillet that it leaves.
#pragma once

#include <span>

#include "features/chains.h"
#include "features/regions.h"

namespace nurbify {

struct RollingBall {
  const ExactSurface *a, *b;
  double radius;  ///< negative if it rolls outside the body

  struct Seat {
    Vec3 centre, first, second;  ///< with the unit directions to its two contacts

    /// 0 at the first contact and 1 at the second.
    double share_of(const Vec3& point) const;
  };

  Seat seat_near(const Vec3& point) const;

  /// From the fillet, or from the surface beyond it.
  double distance_of(const Vec3& point) const;

  /// The fillet beside the points, if the ball's centre keeps within `leeway` of a line, or of a circle about the axis
  /// of one of the surfaces.
  std::optional<ExactSurface> track(std::span<const Vec3> points, double leeway) const;
};

/// Makes each cylinder or torus of a scan that nearly touches two neighbours along its length do so exactly, wherever
/// the refit of all surfaces has left them.
void seat_fillets(const Scan& mesh, const std::vector<LabelChain>& chains, double blur, double leeway,
                  std::vector<Region>& regions);

}  // namespace nurbify
