// Charts made by projecting a scan onto a plane or a cylinder.
#pragma once

#include <optional>

#include "param/chart.h"
#include "scan/noise.h"

namespace nurbify {

struct Projection {
  Chart chart;
  double steep_share = 0;    ///< of the area that is tilted by over 60 degrees against the plane or cylinder
  double overlap_share = 0;  ///< of the area that shares its place in the chart with another part of the scan
  double tilt = 0;           ///< a mean that grows fast with the tilt, to compare projections by
};

/// Tries projections of one scan, which must outlive it.
class Projector {
 public:
  Projector(const Scan& scan, const Noise& noise);

  /// Along `normal`, or else along the direction that sees the scan most squarely.
  Projection onto_plane(const std::optional<Vec3>& normal) const;

  /// Round an axis with the given direction, or the best one. The chart is periodic if the scan goes all the way round.
  Projection onto_cylinder(const std::optional<Vec3>& direction) const;

  /// For a cloud, the share of it that has its place in the chart in common with a part that is elsewhere in space.
  double overlap_share(const Chart& chart) const;

  struct Probe {
    Vec3 point, normal;
    double reach;  ///< the radius of the neighbourhood that gave the normal
    int index;     ///< of the scan's point there, or nearby
  };

 private:
  void judge(Projection& projection, const std::function<Vec3(const Vec3&)>& ray_through) const;

  const Scan& scan_;
  double noise_;
  std::vector<int> subset_;
  std::vector<Probe> probes_;
};

}  // namespace nurbify
