// A corner turns by the same angle at every scale, where an arc's angle grows with the length over which it is seen.
#include "scan/corners.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/polyline.h"
#include "core/statistics.h"

namespace nurbify {

ClosedPath::ClosedPath(std::vector<Vec3> points, const Vec3& shift) : points_(std::move(points)) {
  points_.emplace_back(points_.front() + shift);
  distances_ = distances_along(points_);
}

Vec3 ClosedPath::at(double distance) const {
  const double turns = std::floor(distance / length());
  distance -= turns * length();
  const auto edge =
      std::clamp<long>(std::ranges::upper_bound(distances_, distance) - distances_.begin() - 1, 0, size() - 1);
  const double share = (distance - distances_[edge]) / (distances_[edge + 1] - distances_[edge] + 1e-300);
  return points_[edge] + share * (points_[edge + 1] - points_[edge]) + turns * (points_.back() - points_.front());
}

double ClosedPath::raggedness() const {
  if (size() < 12) return 0;
  const double step = 1.7 * length() / size();
  std::vector<double> offsets;
  for (int i = 0; i < size(); ++i) {
    // The cubic through four points, two on each side, at their middle.
    const double s = distances_[i];
    const Vec3 smooth = (4 * (at(s - step) + at(s + step)) - at(s - 2 * step) - at(s + 2 * step)) / 6;
    offsets.push_back((points_[i] - smooth).cross((at(s + 2 * step) - at(s - 2 * step)).normalized()).norm());
  }
  return quantile(std::move(offsets), 0.68);
}

double ClosedPath::turn_at(int vertex) const {
  const double s = distances_[vertex], reach = length() / 60;
  return angle_between(at(s) - at(s - reach), at(s + reach) - at(s));
}

double ClosedPath::corner_reach(double tolerance) const {
  return std::min(length() / 10, std::max({6 * tolerance, 3 * length() / size(), 36 * raggedness()}));
}

double ClosedPath::turn(double distance, double reach) const {
  // Each side's direction is the slope of its least-squares line.
  const auto direction = [&](double start) {
    constexpr int steps = 8;
    Vec3 sum = Vec3::Zero();
    for (int k = 0; k <= steps; ++k) sum += (k - steps / 2.0) * at(start + reach * k / steps);
    return sum;
  };
  return angle_between(direction(distance - reach), direction(distance));
}

std::vector<int> ClosedPath::corners(double reach, double least_turn) const {
  std::vector<std::pair<double, int>> candidates;
  for (int i = 0; i < size(); ++i)
    if (const double angle = turn(distances_[i], reach); angle > least_turn) candidates.emplace_back(-angle, i);
  std::ranges::sort(candidates);

  std::vector<int> peaks, corners;
  for (const auto& [negative_angle, vertex] : candidates) {
    const double s = distances_[vertex];
    const auto is_near = [&](int peak) { return std::abs(std::remainder(distances_[peak] - s, length())) < reach; };
    if (std::ranges::any_of(peaks, is_near)) continue;
    peaks.push_back(vertex);
    const double beside = std::min(turn(s - reach, reach), turn(s + reach, reach));
    if (turn(s, reach / 2) > 0.68 * -negative_angle && beside < 0.4 * -negative_angle) corners.push_back(vertex);
  }
  std::ranges::sort(corners);
  return corners;
}

}  // namespace nurbify
