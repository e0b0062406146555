#include "fit/separate_sheets.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/parallel.h"
#include "scan/neighbours.h"

namespace nurbify {

void separate_sheets(std::vector<Sample>& samples, const std::vector<Vec3>& spots, double thickness, double reach) {
  if (spots.empty()) return;
  const PointIndex spot_index(spots);
  std::vector<double> spot_distances(samples.size());
  parallel_for(samples.size(), [&](std::size_t i) {
    spot_distances[i] = std::sqrt(spot_index.nearest(samples[i].point).squared_distance);
  });
  std::vector<int> near;
  std::vector<Vec3> points;
  for (int i = 0; i < samples.size(); ++i) {
    if (spot_distances[i] > reach || samples[i].facing.isZero(0)) continue;
    near.push_back(i);
    points.push_back(samples[i].point);
  }
  if (near.empty()) return;

  // How far each sample lies in front of the sheet that faces the other way: positive for a wall, negative for a gap.
  const PointIndex index(points);
  std::vector<double> leads(near.size(), HUGE_VAL);
  parallel_for(near.size(), [&](std::size_t k) {
    thread_local std::vector<Neighbour> found;
    const Sample& sample = samples[near[k]];
    double nearest = HUGE_VAL;
    for (const double side : {-0.6, 0.6}) {
      index.nearest(sample.point + side * thickness * sample.facing, 10, found);
      for (const Neighbour& neighbour : found) {
        const Sample& other = samples[near[neighbour.index]];
        const Vec3 offset = sample.point - other.point;
        if (sample.facing.dot(other.facing) > -0.5 || offset.norm() >= nearest) continue;
        nearest = offset.norm();
        leads[k] = offset.dot((sample.facing - other.facing).normalized());
      }
    }
  });
  parallel_for(near.size(), [&](std::size_t k) {
    if (!(std::abs(leads[k]) < thickness)) return;
    // Where the sheets touch or cross, only their surroundings tell a wall from a gap.
    thread_local std::vector<Neighbour> found;
    index.nearest(points[k], 60, found);
    double sum = 0;
    for (const Neighbour& neighbour : found) sum += std::isfinite(leads[neighbour.index]) ? leads[neighbour.index] : 0;
    const double sign = sum < 0 ? -1 : 1, fade = square(1 - square(spot_distances[near[k]] / reach));
    Sample& sample = samples[near[k]];
    sample.point += fade * (sign * thickness - leads[k]) / 2 * sample.facing;
  });
}

}  // namespace nurbify
