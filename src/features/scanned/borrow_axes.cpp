#include "features/scanned/borrow_axes.h"

#include "core/random.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

double doubt_of_axis(const Region& region, const Extent& extent) {
  return covariance_of(information_of(region.surface, region.support)).topLeftCorner<4, 4>().trace() *
         static_cast<double>(region.support.size()) / static_cast<double>(extent.clean.size());
}

// How far the normals are from meeting the axis, as a sine.
double skew_of(const Axis& axis, const std::vector<ScanSample>& samples) {
  double sum = 0;
  const std::vector<int> some = random_subset(samples.size(), 16);
  for (const int i : some)
    sum += std::abs(axis.direction.cross(samples[i].point - axis.origin).normalized().dot(samples[i].normal));
  return sum / static_cast<double>(some.size());
}

}  // namespace

void borrow_axes(const Samples& samples, Regions& regions, const std::vector<Extent>& extents) {
  constexpr std::size_t most_axes = 12;
  std::vector<std::pair<double, int>> order;
  for (int i = 0; i < extents.size(); ++i)
    if (const Region& region = regions.list[i]; !is_plane(region.surface) && !region.support.empty())
      order.emplace_back(region.surface.type == SurfaceType::sphere ? HUGE_VAL : doubt_of_axis(region, extents[i]), i);
  std::ranges::sort(order);
  std::vector<Axis> axes;
  for (const auto& [doubt, index] : order) {
    ExactSurface& surface = regions.list[index].surface;
    const std::vector<ScanSample> some = samples.some_of(extents[index].clean, samples_for_choice);
    const Choice free = judged(surface, some, samples.noise);
    sort_by(axes, [&](const Axis& axis) { return skew_of(axis, some); });
    std::optional<Choice> bound;
    for (std::size_t i = 0; i < std::min(most_axes, axes.size()) && !bound && skew_of(axes[i], some) < 0.2; ++i)
      bound = choose_about(axes[i], some, free, samples);
    if (bound) {
      std::vector<Vec3> points = pick(samples.mesh.points, extents[index].clean);
      surface = fit_surface(bound->surface, points, true);
    } else if (surface.type != SurfaceType::sphere) {
      axes.push_back({surface.origin, surface.axis});
    }
  }
}

}  // namespace nurbify
