// The points nearest to a round hole stand back from it by less than their spacing. Beside a hole of any other shape,
// some stand farther from the largest circle that fits in.
#include "fit/trim/round_hole.h"

#include "scan/principal_axes.h"
#include "spline/change_basis.h"
#include "spline/fit_curve.h"
#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

// In mean edges of the polygon.
constexpr double farthest_back = 1, mean_back = 0.35;
constexpr double most_warp = 0.15;  // of the radius

double clearance(const std::vector<Vec2>& rim, const Vec2& centre) {
  double least = HUGE_VAL;
  for (const Vec2& point : rim) least = std::min(least, (point - centre).norm());
  return least;
}

// A pattern search from the origin.
Vec2 centre_of_largest_gap(const std::vector<Vec2>& rim, double first_step) {
  constexpr int directions = 24;
  Vec2 centre = Vec2::Zero();
  double step = first_step;
  for (int round = 0; round < 60 && step > 1e-3 * first_step; ++round) {
    const Vec2 from = centre;
    for (int k = 0; k < directions; ++k) {
      const Vec2 next = from + step * Vec2(std::cos(2 * pi * k / directions), std::sin(2 * pi * k / directions));
      if (clearance(rim, next) > clearance(rim, centre)) centre = next;
    }
    if (centre == from) step /= 2;
  }
  return centre;
}

}  // namespace

std::optional<TrimLoop> round_hole(const Surface& surface, const Vec2& extent, const Polygon& polygon) {
  const SurfaceEvaluator evaluator(surface);
  const auto on_surface = [&](const Vec2& flat) { return evaluator.tangents(flat.cwiseQuotient(extent)); };
  std::vector<Vec3> points;
  for (const Vec2& flat : polygon.points) points.push_back(on_surface(flat).point);
  const PrincipalAxes frame = principal_axes(points);
  const Eigen::Matrix<double, 2, 3> onto_plane = frame.axes.rightCols<2>().transpose();
  Polygon rim;
  for (const Vec3& point : points) rim.points.emplace_back(onto_plane * (point - frame.centre));
  const double edge = path_of(rim).length() / rim.size();
  const Vec2 centre = centre_of_largest_gap(rim.points, edge / 2);
  const double radius = 0.999 * clearance(rim.points, centre);
  double back = 0;
  for (const Vec2& point : rim.points) {
    if ((point - centre).norm() - radius > farthest_back * edge) return std::nullopt;
    back += ((point - centre).norm() - radius) / rim.size();
  }
  if (back > mean_back * edge || frame.spread[0] > most_warp * radius || !surrounds(rim, centre, 0))
    return std::nullopt;

  constexpr int steps = 64;
  std::vector<Vec2> circle;
  Vec2 flat = polygon[0];
  for (int k = 0; k < steps; ++k) {
    const Eigen::Rotation2Dd turn(std::copysign(2 * pi * k / steps, rim.area()));
    const Vec2 target = centre + radius * (turn * (rim[0] - centre).normalized());
    for (int newton = 0; newton < 4; ++newton) {
      const Tangents at = on_surface(flat);
      Eigen::Matrix2d slopes;
      slopes << onto_plane * at.du / extent.x(), onto_plane * at.dv / extent.y();
      flat += slopes.inverse() * (target - onto_plane * (at.point - frame.centre));
      if (!flat.allFinite()) return std::nullopt;
    }
    circle.push_back(flat);
  }
  const Curve2 curve = fit_curve(circle, {.closed = true, .control_points = steps / 4, .corrections = 0}).curve;
  const std::vector<double> breaks = breakpoints(curve.knots);
  return TrimLoop{subcurve(curve, 0, breaks[breaks.size() / 2]), subcurve(curve, breaks[breaks.size() / 2], 1)};
}

}  // namespace nurbify
