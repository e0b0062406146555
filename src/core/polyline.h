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

/// The same as shares of the whole. They rise strictly.
template <class Point>
std::vector<double> shares_along(const std::vector<Point>& points) {
  std::vector<double> shares = distances_along(points);
  const double least_step = 1e-12 * shares.back() + 1e-300;  // where points repeat
  for (std::size_t i = 1; i < shares.size(); ++i) shares[i] = std::max(shares[i], shares[i - 1] + least_step);
  for (double& share : shares) share /= shares.back();
  return shares;
}

/// The points that divide the run into so many equal lengths, and its ends.
template <class Point>
std::vector<Point> in_even_steps(const std::vector<Point>& points, std::size_t steps) {
  const std::vector<double> distances = distances_along(points);
  std::vector<Point> even{points.front()};
  for (std::size_t step = 1, next = 1; step < steps; ++step) {
    const double wanted = distances.back() * static_cast<double>(step) / static_cast<double>(steps);
    while (distances[next] < wanted) ++next;
    const double back = (distances[next] - wanted) / (distances[next] - distances[next - 1] + 1e-300);
    even.push_back(points[next] - back * (points[next] - points[next - 1]));
  }
  even.push_back(points.back());
  return even;
}

}  // namespace nurbify
