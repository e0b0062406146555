#include "features/scanned/prune.h"

#include <set>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/progress.h"
#include "core/sorting.h"
#include "core/statistics.h"
#include "features/relabel.h"
#include "features/scanned/risers.h"

namespace nurbify {
namespace {

std::optional<Choice> common_surface(const Samples& samples, const Extent& a, const Extent& b) {
  constexpr double widest_angle = radians(20);
  const Extent &larger = a.clean.size() < b.clean.size() ? b : a, &smaller = &larger == &a ? b : a;
  const std::vector<ScanSample> first = samples.some_of(larger.clean, samples_for_choice),
                                second = samples.some_of(smaller.clean, samples_for_choice / 2);
  const ScanSample& nearest = *std::ranges::min_element(
      second, {}, [&](const ScanSample& sample) { return distance_to(larger.choice.surface, sample.point); });
  if (angle_between(offset_from(larger.choice.surface, nearest.point).normal,
                    offset_from(smaller.choice.surface, nearest.point).normal) > widest_angle)
    return std::nullopt;
  const auto serves = [&](const ExactSurface& surface, const Extent& extent, const std::vector<ScanSample>& own) {
    const double alone = std::max(1.0, judged(extent.choice.surface, own, samples.noise).cost);
    return judged(surface, own, samples.noise).cost < alone * (1.25 + 12 / static_cast<double>(own.size()));
  };
  if (serves(larger.choice.surface, smaller, second)) return larger.choice;
  std::vector<ScanSample> all = first;
  all.insert(all.end(), second.begin(), second.end());
  const Choice both = choose_surface(all, larger.choice.surface, samples);
  return serves(both.surface, larger, first) && serves(both.surface, smaller, second) ? std::optional(both)
                                                                                      : std::nullopt;
}

// A neighbour that explains most of it alone, if there is one.
int heir_of(const Samples& samples, const Regions& regions, const std::vector<Extent>& extents, int index,
            const std::vector<char>& gone) {
  const std::vector<ScanSample> some = samples.some_of(extents[index].inner, samples_for_choice);
  for (const auto& [other, length] : extents[index].borders) {
    const auto is_on_it = [&, &surface = regions.list[other].surface](const ScanSample& sample) {
      return misfit_of(sample, surface, samples.noise).distance < 2;
    };
    if (!gone[other] && 4 * std::ranges::count_if(some, is_on_it) > 3 * std::ssize(some)) return other;
  }
  return no_label;
}

// The blunted edges on both sides of a riser leave nothing to fit. insert_risers() puts it back from its neighbours.
bool is_riser(const Samples& samples, const Regions& regions, const Extent& extent) {
  const std::vector<int> sides = longest_first(extent.borders);
  return sides.size() > 1 &&
         (extent.choice.cost == 0 || extent.choice.cost > 2.5 || extent.clean.size() < extent.rim.size() / 3) &&
         need_riser(regions.list[sides[0]].surface, regions.list[sides[1]].surface,
                    samples[extent.inner[extent.inner.size() / 2]].point, samples);
}

// Its neighbours explain it as well as it does itself, or it is no more than the blunted edge between them.
bool is_needless(const Samples& samples, const Regions& regions, const std::vector<Extent>& extents, int index,
                 const std::vector<char>& gone) {
  const Extent& extent = extents[index];
  if (extent.inner.size() < 3) return true;
  std::set<int> others;
  for (const auto& [other, length] : extent.borders)
    if (!gone[other]) others.insert(other);
  const bool is_narrow = 2 * regions.list[index].area / extent.perimeter() < samples.blur();
  if (is_narrow && is_riser(samples, regions, extent)) return true;
  std::vector<double> depths;
  double cost = 0;
  const std::vector<ScanSample> some = samples.some_of(extent.inner, samples_for_choice);
  for (const ScanSample& sample : some) {
    double depth = HUGE_VAL, least = HUGE_VAL;
    for (const int other : others) {
      const ExactSurface& surface = regions.list[other].surface;
      if (offset_from(surface, sample.point).normal.dot(sample.normal) < -0.2) continue;
      depth = std::min(depth, distance_to(surface, sample.point));
      least = std::min(least, judged(surface, {&sample, 1}, samples.noise).cost);
    }
    depths.push_back(depth);
    cost += least / static_cast<double>(some.size());
  }
  return is_narrow ? quantile(std::move(depths), 0.9) < samples.blunting
                   : cost < 1.3 * std::max(1.0, judged(regions.list[index].surface, some, samples.noise).cost);
}

}  // namespace

bool merge_neighbours(const Samples& samples, Regions& regions, std::vector<Extent>& extents) {
  std::vector<std::tuple<double, int, int>> pairs;
  for (int i = 0; i < extents.size(); ++i)
    for (const auto& [other, length] : extents[i].borders)
      if (other > i) pairs.emplace_back(-length, i, other);
  std::ranges::sort(pairs);
  // Most regions take no other in, so what is found for them here still holds when their turn comes.
  std::vector<std::optional<Choice>> at_first(pairs.size());
  const auto try_pair = [&](std::size_t k) {
    at_first[k] = common_surface(samples, extents[std::get<1>(pairs[k])], extents[std::get<2>(pairs[k])]);
  };
  parallel_for(pairs.size(), try_pair, 1);
  DisjointSets same(static_cast<int>(extents.size()));
  std::vector<char> is_merged(extents.size());
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const auto [length, a, b] = pairs[k];
    const auto [first, second] = std::minmax({same.root(a), same.root(b)});
    if (first == second) continue;
    pulse();
    const std::optional<Choice> both =
        is_merged[first] || is_merged[second] ? common_surface(samples, extents[first], extents[second]) : at_first[k];
    if (!both) continue;
    regions.list[first].surface = (extents[first].choice = *both).surface;
    std::ranges::copy(extents[second].clean, std::back_inserter(extents[first].clean));
    is_merged[first] = same.join(first, second);
  }
  for (int& label : regions.of_triangle) label = same.root(label);
  return std::ranges::count(is_merged, true) > 0;
}

// The smallest go first, and a region that goes is no reason for another to.
bool dissolve_needless(const Samples& samples, Regions& regions, const std::vector<Extent>& extents) {
  const std::vector<int> order = order_by_area(regions.list, Order::rising);
  std::vector<int> heirs(order.size(), no_label);
  std::vector<char> gone(order.size());
  for (const int i : order) {
    pulse();
    gone[i] = i != order.back() && is_needless(samples, regions, extents, i, gone);
    if (gone[i]) heirs[i] = heir_of(samples, regions, extents, i, gone);
  }
  for (int& label : regions.of_triangle)
    while (label != no_label && gone[label]) label = heirs[label];
  return std::ranges::count(gone, true) > 0;
}

}  // namespace nurbify
