// Moving least squares between a chart and space, in both directions.
#pragma once

#include <span>

#include "core/geometry.h"
#include "param/chart.h"
#include "scan/neighbours.h"

namespace nurbify {

/// The chart coordinates of any points, from those of the nearest of the `charted` points.
std::vector<Vec2> extend_chart(std::span<const Vec3> charted, const Chart& chart, std::span<const Vec3> points);

/// The scan's surface over a flat chart, by local quadratics. Both spans must outlive it.
class ChartLifter {
 public:
  ChartLifter(std::span<const Vec2> flat, std::span<const Vec3> points, int neighbours);

  Vec3 operator()(const Vec2& place) const;
  double distance_to_data(const Vec2& place) const;

 private:
  std::vector<Vec3> flat_;
  std::span<const Vec3> points_;
  PointIndex index_;
  int neighbours_;
};

struct ChartPoints {
  std::vector<Vec2> flat;
  std::vector<Vec3> points;
};

/// New points on a grid over `box`, wherever the chart has none. They are added front by front, each on the surface
/// that the points before it continue to (Tekumalla 2005, section 6.1).
ChartPoints complete_domain(std::span<const Vec2> flat, std::span<const Vec3> points, const Box2& box);

}  // namespace nurbify
