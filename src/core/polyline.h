// Lengths along a run of points.
#pragma once

#include <vector>

namespace nurbify {

/// From the first point to each, by way of those between.
template <class Point>
std::vector<double> distances_along(const std::vector<Point>& points) {
  std::vector<double> distances{0};
  for (std::size_t i = 1; i < points.size(); ++i)
    distances.push_back(distances.back() + (points[i] - points[i - 1]).norm());
  return distances;
}

/// The same as shares of the whole, which must not be zero.
template <class Point>
std::vector<double> shares_along(const std::vector<Point>& points) {
  std::vector<double> shares = distances_along(points);
  for (double& share : shares) share /= shares.back();
  return shares;
}

}  // namespace nurbify
