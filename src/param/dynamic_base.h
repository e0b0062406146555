// Dynamic base surfaces: a Coons patch that grows toward the points without solving for them.
#pragma once

#include <span>

#include "param/section_grid.h"
#include "scan/neighbours.h"

namespace nurbify {

/// Moves points along their unit normals onto a cloud, which must outlive it.
class CloudProjector {
 public:
  explicit CloudProjector(std::span<const Vec3> points) : points_(points), index_(points) {}

  struct Move {
    double distance;    ///< along the normal
    double confidence;  ///< 1, or down to 0 where the line passes more than `reach` beside the cloud
  };

  /// SDE: to the least sum of squared distances, weighted by 1 / distance^4.
  Move least_squares(const Vec3& point, const Vec3& normal, double reach) const;
  /// GE: level with the one point that is nearest both to the line and along it.
  Move gross_error(const Vec3& point, const Vec3& normal, double reach) const;

 private:
  std::span<const Vec3> points_;
  PointIndex index_;
};

/// SSDE: the distances by which a section's points move, trading their own `moves` against its length in the ratio
/// 1 - smoothing to smoothing. Both ends stay.
std::vector<double> smoothed_moves(const SectionGrid& grid, int direction, int section,
                                   const std::vector<CloudProjector::Move>& moves, double smoothing);

struct DynamicBase {
  Surface surface;
  enum class Stop { accurate, full_grid, out_of_rounds, crossover } stop = Stop::out_of_rounds;
  int rounds = 0;
  /// How often a crossover was repaired in each way.
  int geodesic_repairs = 0, smoothing_repairs = 0, removal_repairs = 0;
};

/// The grid grows to at most `max_size`. It stops early once its points move by less than `accuracy`, or at a crossover
/// that nothing repairs, and then gives the last valid surface.
DynamicBase dynamic_base(const Sides& sides, std::span<const Vec3> points, const std::array<int, 2>& max_size,
                         double accuracy);

}  // namespace nurbify
