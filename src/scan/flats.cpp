#include "scan/flats.h"

#include "core/parallel.h"
#include "core/random.h"
#include "scan/principal_axes.h"

namespace nurbify {

double flat_share(std::span<const Vec3> points, double noise, double radius) {
  constexpr std::size_t most_points = 40000, probes = 400, fewest_neighbours = 12;
  constexpr double most_deviations = 1.3;
  std::vector<Vec3> some;
  for (const int i : random_subset(points.size(), most_points)) some.push_back(points[i]);
  const PointIndex index(some);
  const std::vector<int> chosen = random_subset(some.size(), probes);
  const auto is_flat = [&](std::size_t k) {
    std::vector<Neighbour> found;
    index.within(some[chosen[k]], radius, found);
    return found.size() >= fewest_neighbours && principal_axes(some, found).spread[0] < most_deviations * noise;
  };
  return parallel_sum(chosen.size(), 0.0, is_flat, 64) / static_cast<double>(chosen.size());
}

}  // namespace nurbify
