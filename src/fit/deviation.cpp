#include "fit/deviation.h"

#include <algorithm>
#include <numeric>

#include "core/geometry.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

// The points' indices along a Z-order curve, so that each point's foot is a good start for the next.
std::vector<int> spatial_order(std::span<const Vec3> points) {
  const int bits = points.size() > 200000 ? 7 : 6, side = 1 << bits;
  std::vector<unsigned> spread(side);
  for (int i = 0; i < side; ++i)
    for (int bit = 0; bit < bits; ++bit) spread[i] |= (i >> bit & 1U) << 3 * bit;
  const Box3 box = bounding_box(points);
  const double scale = (side - 1e-6) / (box.sizes().maxCoeff() + 1e-300);
  std::vector<unsigned> keys(points.size());
  parallel_for(points.size(), [&](std::size_t i) {
    const Eigen::Vector3i cell = ((points[i] - box.min()) * scale).cast<int>();
    keys[i] = spread[cell.x()] | spread[cell.y()] << 1 | spread[cell.z()] << 2;
  });
  std::vector<int> first((1 << 3 * bits) + 1, 0), order(points.size());
  for (const unsigned key : keys) ++first[key + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (int i = 0; i < keys.size(); ++i) order[first[keys[i]]++] = i;
  return order;
}

}  // namespace

void project_points(const Model& model, std::span<const Vec3> points, double tolerance, const Progress& progress,
                    const std::function<void(std::size_t, const ModelProjector::Result&)>& visit) {
  constexpr std::size_t between_reports = 1 << 19, block = 2048;
  progress.report("measuring the deviation");
  const ModelProjector projector(model);
  const std::vector<int> order = spatial_order(points);
  for (std::size_t start = 0; start < order.size(); start += between_reports) {
    progress.report("measuring the deviation");
    parallel_blocks(std::min(between_reports, order.size() - start), block, [&](std::size_t begin, std::size_t end) {
      std::vector<Vec3> gathered(end - begin);  // in a loop of their own, the scattered reads overlap
      for (std::size_t k = begin; k < end; ++k) gathered[k - begin] = points[order[start + k]];
      Place hint;
      for (std::size_t k = begin; k < end; ++k) {
        const ModelProjector::Result nearest = projector.closest(gathered[k - begin], hint, tolerance);
        visit(order[start + k], nearest);
        hint = nearest.place;
      }
    });
  }
}

std::vector<double> distances_to(const Model& model, std::span<const Vec3> points, double tolerance,
                                 const Progress& progress) {
  std::vector<double> distances(points.size());
  project_points(model, points, tolerance, progress,
                 [&](std::size_t i, const ModelProjector::Result& nearest) { distances[i] = nearest.distance; });
  return distances;
}

Deviation summarize(std::vector<double> distances, double tolerance, double miss_share) {
  const auto count = static_cast<double>(distances.size());
  const Vec3 sums = parallel_sum(distances.size(), Vec3::Zero().eval(), [&](std::size_t i) {
    return Vec3(distances[i], square(distances[i]), distances[i] <= tolerance);
  });
  const auto last_that_must_fit =
      distances.end() - 1 - static_cast<long>(std::min(miss_share * count + 1e-9, count - 1));
  std::ranges::nth_element(distances, last_that_must_fit);
  return {.mean = sums[0] / count,
          .rms = std::sqrt(sums[1] / count),
          .max = *std::max_element(last_that_must_fit, distances.end()),
          .within_pct = 100 * sums[2] / count,
          .needed_tolerance = *last_that_must_fit};
}

}  // namespace nurbify
