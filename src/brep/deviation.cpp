#include "brep/deviation.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/spatial_order.h"
#include "core/statistics.h"

namespace nurbify {

namespace {

// A cut that is set on a sample spares copying and ranking the many small values.
std::vector<double> at_least_the_largest(std::span<const double> values, std::size_t wanted) {
  std::vector<double> sample, kept;
  for (const int i : random_subset(values.size(), 10000)) sample.push_back(values[i]);
  const double share = 2.0 * static_cast<double>(wanted) / static_cast<double>(values.size()) + 0.005;
  const double cut = quantile(std::move(sample), std::max(0.0, 1 - share));
  std::copy_if(values.begin(), values.end(), std::back_inserter(kept), [&](double value) { return value >= cut; });
  if (kept.size() < wanted) kept.assign(values.begin(), values.end());
  return kept;
}

}  // namespace

void project_points(const Brep& brep, std::span<const Vec3> points, double tolerance, const Progress& progress,
                    const std::function<void(std::size_t, const ModelProjector::Result&)>& visit) {
  constexpr std::size_t between_reports = 1 << 19, block = 2048;
  progress.report("measuring the deviation");
  const ModelProjector projector(brep);
  const std::vector<int> order = spatial_order(points);  // so that each point's foot is a good start for the next
  for (std::size_t start = 0; start < order.size(); start += between_reports) {
    progress.report("measuring the deviation");
    parallel_blocks(std::min(between_reports, order.size() - start), block, [&](std::size_t begin, std::size_t end) {
      // In loops of their own, the scattered reads and writes overlap.
      std::vector<Vec3> gathered(end - begin);
      for (std::size_t k = begin; k < end; ++k) gathered[k - begin] = points[order[start + k]];
      const std::vector<ModelProjector::Result> feet = projector.closest_in_turn(gathered, tolerance);
      for (std::size_t k = begin; k < end; ++k) visit(order[start + k], feet[k - begin]);
    });
  }
}

std::vector<double> distances_to(const Brep& brep, std::span<const Vec3> points, double tolerance,
                                 const Progress& progress) {
  std::vector<double> distances(points.size());
  project_points(brep, points, tolerance, progress,
                 [&](std::size_t i, const ModelProjector::Result& nearest) { distances[i] = nearest.distance; });
  return distances;
}

Deviation summarize(std::span<const double> distances, double tolerance, double miss_share) {
  const auto count = static_cast<double>(distances.size());
  const Vec3 sums = parallel_sum(distances.size(), Vec3::Zero().eval(), [&](std::size_t i) {
    return Vec3(distances[i], square(distances[i]), distances[i] <= tolerance);
  });
  const auto allowed_misses = static_cast<long>(std::min(miss_share * count + 1e-9, count - 1));
  std::vector<double> largest = at_least_the_largest(distances, allowed_misses + 1);
  const auto last_that_must_fit = largest.end() - 1 - allowed_misses;
  std::ranges::nth_element(largest, last_that_must_fit);
  return {.mean = sums[0] / count,
          .rms = std::sqrt(sums[1] / count),
          .max = *std::max_element(last_that_must_fit, largest.end()),
          .within_pct = 100 * sums[2] / count,
          .needed_tolerance = *last_that_must_fit};
}

}  // namespace nurbify
