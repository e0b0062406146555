#include "param/convex_border.h"

#include <algorithm>
#include <optional>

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

// The headings of sides of these lengths, changed as little as closes them; nothing if they then do not all turn left.
std::optional<std::vector<double>> closed_headings(const std::vector<double>& lengths, std::vector<double> headings) {
  const auto side = [&](std::size_t k, double turn) -> Vec2 {
    return lengths[k] * on_circle((headings[k] + turn) / (2 * pi));
  };
  Vec2 gap;
  for (int step = 0; step < 50; ++step) {
    Eigen::Matrix2d gram = Eigen::Matrix2d::Zero();
    gap.setZero();
    for (std::size_t k = 0; k < lengths.size(); ++k) {
      gap += side(k, 0);
      gram += side(k, pi / 2) * side(k, pi / 2).transpose();
    }
    const Vec2 pull = gram.inverse() * gap;
    for (std::size_t k = 0; k < lengths.size(); ++k) headings[k] -= side(k, pi / 2).dot(pull);
  }
  for (std::size_t k = 0; k < lengths.size(); ++k) {
    const double turn = (k + 1 < lengths.size() ? headings[k + 1] : headings[0] + 2 * pi) - headings[k];
    if (!(turn > 0 && turn < pi && gap.norm() < 1e-9 * lengths[0])) return std::nullopt;
  }
  return headings;
}

}  // namespace

std::vector<Vec2> polygon_border(const std::vector<Vec3>& outline, const std::vector<int>& corners) {
  constexpr double least_turn = radians(10);
  const ClosedPath path(outline);
  std::vector<double> starts, lengths, own, round;
  for (const int corner : corners) starts.push_back(path.distance(corner));
  starts.push_back(starts[0] + path.length());
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const double s = starts[k];
    lengths.push_back(starts[k + 1] - s);
    own.push_back((k > 0 ? own.back() : 0) + std::max(path.turn_at(corners[k]), least_turn));
    round.push_back(2 * pi * (s + lengths[k] / 2) / path.length());
  }
  for (double& heading : own) heading *= 2 * pi / own.back();
  std::optional<std::vector<double>> headings = closed_headings(lengths, own);
  if (!headings) headings = closed_headings(lengths, round);
  if (!headings) throw InputError("no convex polygon has sides as long as the outline is between those corners");

  std::vector<Vec2> positions(outline.size());
  Vec2 corner = Vec2::Zero();
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Vec2 way = on_circle((*headings)[k] / (2 * pi));
    for (int i = corners[k]; i != corners[(k + 1) % corners.size()]; i = (i + 1) % path.size())
      positions[i] = corner + (path.distance(i) + (i < corners[k] ? path.length() : 0) - starts[k]) * way;
    corner += lengths[k] * way;
  }
  return positions;
}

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
