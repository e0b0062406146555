#include "param/convex_border.h"

#include <algorithm>

#include "core/geometry.h"
#include "scan/outline.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

// Straight sides would flatten any triangle that has all its corners on one of them.
constexpr double roundness = 0.1;

Vec2 on_circle(double share) { return {std::cos(2 * pi * share), std::sin(2 * pi * share)}; }

bool is_strictly_convex(const Polygon& polygon) {
  double total = 0;
  for (int i = 0; i < polygon.size(); ++i) {
    const double turn = signed_angle(polygon[i] - polygon[i - 1], polygon[i + 1] - polygon[i]);
    if (!(turn > 1e-9)) return false;
    total += turn;
  }
  return total < 3 * pi;
}

Polygon rounded(Polygon polygon) {
  const double radius = std::sqrt(std::abs(polygon.area()) / pi) + 1e-100;
  for (Vec2& point : polygon.points) point = (1 - roundness) * point / radius + roundness * point.normalized();
  return polygon;
}

Polygon projected(const std::vector<Vec3>& outline) {
  const PrincipalAxes frame = principal_axes(outline);
  Polygon polygon;
  for (const Vec3& point : outline)
    polygon.points.emplace_back(frame.axes.rightCols<2>().transpose() * (point - frame.centre));
  if (polygon.area() < 0)
    for (Vec2& point : polygon.points) point.y() = -point.y();
  return polygon;
}

// The corners lie on a circle, and each side bulges a little toward it.
Polygon through_corners(const std::vector<double>& shares, const std::vector<int>& corners) {
  Polygon polygon;
  for (int i = 0; i < shares.size(); ++i) {
    Vec2& point = polygon.points.emplace_back(on_circle(shares[i]));
    if (corners.size() < 3) continue;
    const auto next = std::ranges::upper_bound(corners, i);
    const double from = next == corners.begin() ? shares[corners.back()] - 1 : shares[next[-1]];
    const double to = next == corners.end() ? shares[corners.front()] + 1 : shares[*next];
    const double t = (shares[i] - from) / (to - from);
    point = (1 - roundness) * ((1 - t) * on_circle(from) + t * on_circle(to)) + roundness * point;
  }
  return polygon;
}

}  // namespace

std::vector<double> chord_shares(const std::vector<Vec3>& outline) {
  const ClosedPath path(outline);
  std::vector<double> shares;
  for (int i = 0; i < path.size(); ++i)
    shares.push_back(0.99 * path.distance(i) / path.length() + 0.01 * i / path.size());
  return shares;
}

std::vector<Vec2> convex_border(const std::vector<Vec3>& outline, double radius) {
  const ClosedPath path(outline);
  Polygon polygon = rounded(projected(outline));
  if (!is_strictly_convex(polygon)) polygon = through_corners(chord_shares(outline), path.corners(path.length() / 30));
  if (!is_strictly_convex(polygon)) polygon = through_corners(chord_shares(outline), {});
  const double scale = radius / std::sqrt(polygon.area() / pi);
  for (Vec2& point : polygon.points) point *= scale;
  return polygon.points;
}

}  // namespace nurbify
