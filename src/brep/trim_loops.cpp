#include "brep/trim_loops.h"

#include "spline/change_basis.h"

namespace nurbify {

Curve2 straight_line(const Vec2& from, const Vec2& to) { return {uniform_knots(1, 1), {from, to}}; }

void shift_in_u(Curve2& curve, double shift) {
  for (Vec2& point : curve.points) point.x() += shift;
}

TrimLoop reversed_loop(TrimLoop loop) {
  std::ranges::reverse(loop);
  for (Curve2& curve : loop) curve = reversed(std::move(curve));
  return loop;
}

TrimLoop unwrapped(TrimLoop loop, const Surface& surface) {
  const double period = period_of(surface);
  for (std::size_t i = 1; period > 0 && i < loop.size(); ++i)
    shift_in_u(loop[i], period * std::round((loop[i - 1].points.back().x() - loop[i].points.front().x()) / period));
  return loop;
}

int turns_of(const TrimLoop& loop, const Surface& surface) {
  if (!surface.u.periodic) return 0;
  return static_cast<int>(std::lround((loop.back().points.back().x() - loop[0].points[0].x()) / period_of(surface)));
}

std::vector<LoopPoint> flatten(const TrimLoop& loop, const Surface& surface, double accuracy) {
  constexpr double most_steps = 4096;
  const Vec2 size = domain_of(surface).sizes();
  std::vector<LoopPoint> points;
  for (int index = 0; index < loop.size(); ++index) {
    const Curve2& curve = loop[index];
    const std::vector<double> breaks = breakpoints(curve.knots);
    for (std::size_t span = 0; span + 1 < breaks.size(); ++span) {
      // A chord of parameter length h is within h^2 / 8 times the second derivative of its arc.
      const double start = breaks[span], length = breaks[span + 1] - start;
      double bend = 0;
      for (const double share : {0.0, 0.33, 0.67, 0.999})
        bend = std::max(bend, evaluate(curve, start + share * length, 2).cwiseQuotient(size).norm());
      const int steps = static_cast<int>(std::min(most_steps, 1 + length * std::sqrt(bend / (8 * accuracy))));
      for (int step = 0; step < steps; ++step) {
        const double t = start + length * step / steps;
        points.push_back({evaluate(curve, t), index, t});
      }
    }
    points.push_back({curve.points.back(), index, breaks.back()});
  }
  return points;
}

double signed_area(const TrimLoop& loop, const Surface& surface) {
  const std::vector<LoopPoint> points = flatten(loop, surface, 1e-5);
  double area = 0;
  for (std::size_t i = 1; i < points.size(); ++i)
    area += (points[i - 1].uv.x() - points[i].uv.x()) * (points[i - 1].uv.y() + points[i].uv.y()) / 2;
  return area;
}

}  // namespace nurbify
