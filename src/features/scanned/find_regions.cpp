// Labels and surfaces improve each other in turn. Between rounds, regions that say nothing of their own are removed,
// and places that no surface explains get one.
#include "features/scanned/find_regions.h"

#include <map>
#include <set>

#include "analytic/fit_surface.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "features/relabel.h"
#include "features/scanned/choose_surface.h"
#include "features/scanned/grow_faces.h"
#include "features/scanned/necks.h"
#include "features/scanned/risers.h"

namespace nurbify {
namespace {

constexpr int rounds = 3;
constexpr std::size_t samples_for_choice = 200, samples_for_fit = 4000, samples_kept = 300;

struct Extent {
  std::vector<int> inner, rim;    ///< vertices with all their triangles in the region, and with some
  std::map<int, double> borders;  ///< the length shared with each neighbour
  std::vector<int> clean;         ///< the vertices that its surface is fitted to
  Choice choice;
};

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

class Refiner {
 public:
  Refiner(const Samples& samples, const Cores& cores) : samples_(samples), mesh_(samples.mesh) {
    for (const ExactSurface& surface : cores.surfaces) regions_.list.push_back({surface});
    for (int t = 0; t < mesh_.triangles.size(); ++t) labels().push_back(core_of(cores, t));
  }

  Regions& regions() { return regions_; }
  bool has_labels() { return std::ranges::max(labels()) != no_label; }

  void settle() {
    flood_labels(mesh_, labels(),
                 [&](int triangle, int label) { return misfit(triangle, regions_.list[label].surface); });
    remove_pinches(mesh_, labels());
    split_into_pieces(mesh_, regions_);
    find_extents();
  }

  void refit(bool choose_types) {
    parallel_for(
        extents_.size(), [&](std::size_t i) { refit(regions_.list[i], extents_[i], choose_types); }, 1);
  }

  bool merge_neighbours() {
    std::vector<std::tuple<double, int, int>> pairs;
    for (int i = 0; i < extents_.size(); ++i)
      for (const auto& [other, length] : extents_[i].borders)
        if (other > i) pairs.emplace_back(-length, i, other);
    std::ranges::sort(pairs);
    DisjointSets same(static_cast<int>(extents_.size()));
    bool has_merged = false;
    for (const auto& [length, a, b] : pairs) {
      const auto [first, second] = std::minmax({same.root(a), same.root(b)});
      if (first == second) continue;
      const std::optional<Choice> both = common_surface(extents_[first], extents_[second]);
      if (!both) continue;
      regions_.list[first].surface = (extents_[first].choice = *both).surface;
      std::ranges::copy(extents_[second].clean, std::back_inserter(extents_[first].clean));
      has_merged = same.join(first, second);
    }
    for (int& label : labels()) label = same.root(label);
    return has_merged;
  }

  // The smallest go first, and a region that goes is no reason for another to.
  bool dissolve_needless() {
    std::vector<int> order(extents_.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<int> heirs = order;
    std::ranges::stable_sort(order, {}, [&](int i) { return regions_.list[i].area; });
    std::vector<char> gone(order.size());
    for (const int i : order) {
      gone[i] = i != order.back() && is_needless(i, gone);
      if (gone[i]) heirs[i] = heir_of(i, gone);
    }
    for (int& label : labels())
      while (label != no_label && gone[label]) label = heirs[label];
    return std::ranges::count(gone, true) > 0;
  }

  // A region that fits badly may have grown over a neighbour that was not known yet. Its neighbours now take what they
  // explain, and faces grow anew on the rest.
  void regrow_poor(const Progress& progress) {
    std::vector<double> costs;
    for (const Extent& extent : extents_) costs.push_back(extent.choice.cost);
    const double poor = 1.5 * std::max(1.2, median(costs));
    std::vector<char> open(samples_.size());
    for (int i = 0; i < extents_.size(); ++i) {
      if (!(costs[i] > poor) || extents_[i].inner.size() > samples_.size() / 10) continue;
      for (const int vertex : extents_[i].inner)
        open[vertex] = std::ranges::none_of(extents_[i].borders, [&](const auto& border) {
          return costs[border.first] <= poor &&
                 judged(regions_.list[border.first].surface, {&samples_[vertex], 1}, samples_.noise).cost < 2 * poor;
        });
    }
    if (std::ranges::count(open, true) == 0) return;
    const std::optional<Cores> cores = grow_faces(samples_, open, progress);
    if (!cores) return;
    for (int t = 0; t < labels().size(); ++t) {
      const int core = core_of(*cores, t), old = labels()[t];
      if (core != no_label)
        labels()[t] = static_cast<int>(regions_.list.size()) + core;
      else if (costs[old] > poor && extents_[old].inner.size() <= samples_.size() / 10)
        labels()[t] = no_label;
    }
    for (const ExactSurface& surface : cores->surfaces) regions_.list.push_back({surface});
    settle();
    refit(false);
  }

  // A narrow face may have no vertex whose neighbours are all on it, and so no seed.
  void adopt_strays() {
    constexpr std::size_t fewest = 12;
    std::vector<char> is_stray(samples_.size(), true);
    for (int i = 0; i < extents_.size(); ++i)
      for (const std::vector<int>* vertices : {&extents_[i].inner, &extents_[i].rim})
        for (const int vertex : *vertices)
          if (distance_to(regions_.list[i].surface, samples_[vertex].point) < samples_.blunting)
            is_stray[vertex] = false;
    for (int first = 0; first < samples_.size(); ++first) {
      if (!std::exchange(is_stray[first], false)) continue;
      std::vector<int> blob{first};
      for (std::size_t next = 0; next < blob.size(); ++next)
        for (const int other : samples_.neighbours(blob[next]))
          if (std::exchange(is_stray[other], false)) blob.push_back(other);
      if (blob.size() < fewest) continue;
      const Choice choice = choose_surface(samples_.some_of(blob, samples_for_choice), std::nullopt, samples_);
      if (choice.rms > samples_.blunting / 2) continue;
      for (const int vertex : blob)
        for (const int h : mesh_.leaving(vertex)) labels()[h / 3] = static_cast<int>(regions_.list.size());
      regions_.list.push_back({choice.surface});
    }
  }

  // Frees the triangles along each border, so that they go to the surface that fits them now. A narrow region keeps
  // those that fit it well.
  void open_borders() {
    std::vector<int> opened = labels();
    for (int i = 0; i < extents_.size(); ++i) {
      const bool is_narrow = extents_[i].inner.size() < 2 * extents_[i].rim.size();
      const auto open_round = [&](int vertex) {
        for (const int h : mesh_.leaving(vertex))
          if (labels()[h / 3] == i && (!is_narrow || misfit(h / 3, regions_.list[i].surface) > 2))
            opened[h / 3] = no_label;
      };
      for (const int vertex : extents_[i].rim) {
        open_round(vertex);
        if (!is_narrow) std::ranges::for_each(samples_.neighbours(vertex), open_round);
      }
    }
    if (std::ranges::max(opened) != no_label) labels() = std::move(opened);
  }

  // A small face may pass for several types, but seldom about the axis of a larger one.
  void borrow_axes() {
    constexpr std::size_t most_axes = 12;
    std::vector<std::pair<double, int>> order;
    for (int i = 0; i < extents_.size(); ++i)
      if (const Region& region = regions_.list[i]; !is_plane(region.surface) && !region.support.empty())
        order.emplace_back(region.surface.type == SurfaceType::sphere ? HUGE_VAL : doubt_of_axis(region, extents_[i]),
                           i);
    std::ranges::sort(order);
    std::vector<Axis> axes;
    for (const auto& [doubt, index] : order) {
      ExactSurface& surface = regions_.list[index].surface;
      const std::vector<ScanSample> some = samples_.some_of(extents_[index].clean, samples_for_choice);
      const Choice free = judged(surface, some, samples_.noise);
      std::ranges::stable_sort(axes, {}, [&](const Axis& axis) { return skew_of(axis, some); });
      std::optional<Choice> bound;
      for (std::size_t i = 0; i < std::min(most_axes, axes.size()) && !bound && skew_of(axes[i], some) < 0.2; ++i)
        bound = choose_about(axes[i], some, free, samples_);
      if (bound) {
        std::vector<Vec3> points = pick(mesh_.points, extents_[index].clean);
        surface = fit_surface(bound->surface, points, true);
      } else if (surface.type != SurfaceType::sphere) {
        axes.push_back({surface.origin, surface.axis});
      }
    }
  }

  Regions finish() && { return std::move(regions_); }

 private:
  std::vector<int>& labels() { return regions_.of_triangle; }
  int core_of(const Cores& cores, int triangle) const {
    const auto [a, b, c] = mesh_.triangles[triangle];
    const std::vector<int>& owner = cores.of_vertex;
    return owner[a] == owner[b] || owner[a] == owner[c] ? owner[a] : owner[b] == owner[c] ? owner[b] : no_label;
  }

  double misfit(int triangle, const ExactSurface& surface) const {
    ScanSample mean{Vec3::Zero(), Vec3::Zero(), 0, 0};
    for (const int vertex : mesh_.triangles[triangle]) {
      const ScanSample& own = samples_[vertex];
      mean = {mean.point + own.point / 3, mean.normal + own.normal, mean.slack + own.slack / 3,
              mean.spacing + own.spacing / 3};
    }
    mean.normal.normalize();
    const Misfit misfit = misfit_of(mean, surface, samples_.noise);
    return std::sqrt(square(misfit.distance) + square(misfit.angle));
  }

  void find_extents() {
    extents_.assign(regions_.list.size(), {});
    std::vector<int> owner(samples_.size(), no_label);
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      const int own = labels()[h / 3], other = mesh_.twins[h] < 0 ? own : labels()[mesh_.twins[h] / 3];
      owner[tail(mesh_, h)] = own;
      if (other == own) continue;
      extents_[own].borders[other] += edge_length(mesh_, h);
      extents_[own].rim.push_back(tail(mesh_, h));
    }
    for (const Extent& extent : extents_)
      for (const int vertex : extent.rim) owner[vertex] = no_label;
    for (int vertex = 0; vertex < owner.size(); ++vertex)
      if (owner[vertex] != no_label) extents_[owner[vertex]].inner.push_back(vertex);
  }

  // The normals give a blunted edge away. They are held to the surface that they had, and then to the new one.
  void refit(Region& region, Extent& extent, bool choose_type) const {
    constexpr double most_deviations = 3.5;
    constexpr std::size_t fewest = 12;
    const std::vector<int> some = pick(extent.inner, random_subset(extent.inner.size(), samples_for_fit));
    std::vector<ScanSample> clean;
    for (const bool is_first : {true, false}) {
      const double noise = std::max(samples_.noise, is_first ? samples_.tolerance / 3 : extent.choice.rms);
      extent.clean = some;
      std::erase_if(extent.clean, [&](int vertex) {
        const Misfit misfit = misfit_of(samples_[vertex], region.surface, noise);
        return misfit.distance > most_deviations || misfit.angle > most_deviations;
      });
      if (extent.clean.size() < std::max(fewest, some.size() / 3)) extent.clean = some;
      if (extent.clean.size() < fewest) std::ranges::copy(extent.rim, std::back_inserter(extent.clean));
      clean = samples_.some_of(extent.clean, is_first ? samples_for_choice : samples_for_fit);
      if (clean.empty()) return;
      const Choice choice = is_first && choose_type    ? choose_surface(clean, region.surface, samples_)
                            : is_plane(region.surface) ? plane_through(clean, samples_.noise)
                                                       : refitted(region.surface, clean, samples_.noise);
      extent.choice = std::isfinite(choice.cost) ? choice : judged(region.surface, clean, samples_.noise);
      region.surface = extent.choice.surface;
    }
    region.support.clear();
    double sag = 0;
    for (const int i : random_subset(clean.size(), samples_kept)) {
      region.support.push_back(clean[i].point);
      sag += std::min(0.7, clean[i].spacing * bending_at(region.surface, clean[i].point)) * clean[i].spacing / 12;
    }
    // What does not average out: a share of the noise, the form error, and the scanner's rounding of a curved face. The
    // factor makes a true relation pass the test of two deviations all but always.
    const double form = std::max(0.0, square(extent.choice.rms) - square(1.1 * samples_.noise));
    region.noise = 1.6 * std::sqrt(square(samples_.noise) * (0.01 + 3 / static_cast<double>(clean.size())) + form / 4 +
                                   square(samples_.is_blunted * sag / static_cast<double>(region.support.size())));
  }

  std::optional<Choice> common_surface(const Extent& a, const Extent& b) const {
    constexpr double widest_angle = radians(20);
    const Extent &larger = a.clean.size() < b.clean.size() ? b : a, &smaller = &larger == &a ? b : a;
    const std::vector<ScanSample> first = samples_.some_of(larger.clean, samples_for_choice),
                                  second = samples_.some_of(smaller.clean, samples_for_choice / 2);
    const ScanSample& nearest = *std::ranges::min_element(
        second, {}, [&](const ScanSample& sample) { return distance_to(larger.choice.surface, sample.point); });
    if (angle_between(offset_from(larger.choice.surface, nearest.point).normal,
                      offset_from(smaller.choice.surface, nearest.point).normal) > widest_angle)
      return std::nullopt;
    const auto serves = [&](const ExactSurface& surface, const Extent& extent, const std::vector<ScanSample>& own) {
      const double alone = std::max(1.0, judged(extent.choice.surface, own, samples_.noise).cost);
      return judged(surface, own, samples_.noise).cost < alone * (1.25 + 12 / static_cast<double>(own.size()));
    };
    if (serves(larger.choice.surface, smaller, second)) return larger.choice;
    std::vector<ScanSample> all = first;
    all.insert(all.end(), second.begin(), second.end());
    const Choice both = choose_surface(all, larger.choice.surface, samples_);
    return serves(both.surface, larger, first) && serves(both.surface, smaller, second) ? std::optional(both)
                                                                                        : std::nullopt;
  }

  // A neighbour that explains most of it alone, if there is one.
  int heir_of(int index, const std::vector<char>& gone) const {
    const std::vector<ScanSample> some = samples_.some_of(extents_[index].inner, samples_for_choice);
    for (const auto& [other, length] : extents_[index].borders) {
      const auto is_on_it = [&, &surface = regions_.list[other].surface](const ScanSample& sample) {
        return misfit_of(sample, surface, samples_.noise).distance < 2;
      };
      if (!gone[other] && 4 * std::ranges::count_if(some, is_on_it) > 3 * std::ssize(some)) return other;
    }
    return no_label;
  }

  // The blunted edges on both sides leave nothing to fit, so it is put back later by what its neighbours say.
  bool is_riser(const Extent& extent) const {
    std::vector<std::pair<double, int>> borders;
    for (const auto& [other, length] : extent.borders) borders.emplace_back(-length, other);
    std::ranges::sort(borders);
    return borders.size() > 1 &&
           (extent.choice.cost == 0 || extent.choice.cost > 2.5 || extent.clean.size() < extent.rim.size() / 3) &&
           need_riser(regions_.list[borders[0].second].surface, regions_.list[borders[1].second].surface,
                      samples_[extent.inner[extent.inner.size() / 2]].point, samples_);
  }

  // Its neighbours explain it as well as it does itself, or it is no more than the blunted edge between them.
  bool is_needless(int index, const std::vector<char>& gone) const {
    const Extent& extent = extents_[index];
    std::vector<int> vertices = extent.inner;
    if (vertices.size() < 3) return true;
    double perimeter = 0;
    std::set<int> others;
    for (const auto& [other, length] : extent.borders) {
      perimeter += length;
      if (!gone[other]) others.insert(other);
    }
    const bool is_narrow = 2 * regions_.list[index].area / perimeter < samples_.blur();
    if (is_narrow && is_riser(extent)) return true;
    std::vector<double> depths;
    double cost = 0;
    const std::vector<ScanSample> some = samples_.some_of(vertices, samples_for_choice);
    for (const ScanSample& sample : some) {
      double depth = HUGE_VAL, least = HUGE_VAL;
      for (const int other : others) {
        const ExactSurface& surface = regions_.list[other].surface;
        if (offset_from(surface, sample.point).normal.dot(sample.normal) < -0.2) continue;
        depth = std::min(depth, distance_to(surface, sample.point));
        least = std::min(least, judged(surface, {&sample, 1}, samples_.noise).cost);
      }
      depths.push_back(depth);
      cost += least / static_cast<double>(some.size());
    }
    return is_narrow ? quantile(std::move(depths), 0.9) < samples_.blunting
                     : cost < 1.3 * std::max(1.0, judged(regions_.list[index].surface, some, samples_.noise).cost);
  }

  const Samples& samples_;
  const HalfEdgeMesh& mesh_;
  Regions regions_;
  std::vector<Extent> extents_;
};

}  // namespace

std::optional<Regions> find_scanned_regions(const Samples& samples, const Progress& progress) {
  const std::optional<Cores> cores = grow_faces(samples, std::vector<char>(samples.size(), true), progress);
  if (!cores) return std::nullopt;
  Refiner refiner(samples, *cores);
  if (!refiner.has_labels()) return std::nullopt;
  refiner.settle();
  for (int round = 0; round < rounds; ++round) {
    progress.report("sharing out the edges");
    refiner.refit(true);
    if (round < 2) refiner.regrow_poor(progress);
    if (refiner.merge_neighbours()) {
      refiner.settle();
      refiner.refit(false);
    }
    refiner.open_borders();
    refiner.settle();
    if (round + 1 < rounds) {
      refiner.adopt_strays();
      refiner.settle();
    }
    for (int pass = 0; pass < rounds && refiner.dissolve_needless(); ++pass) refiner.settle();
  }
  refiner.refit(true);
  refiner.borrow_axes();
  for (int round = 0; round < 2 * rounds && restore_necks(samples, refiner.regions()); ++round) {
    refiner.settle();
    refiner.refit(false);
    refiner.merge_neighbours();
    refiner.settle();
    if (refiner.dissolve_needless()) refiner.settle();
    refiner.refit(true);
    refiner.borrow_axes();
  }
  Regions regions = std::move(refiner).finish();
  if (insert_risers(samples, regions)) {
    remove_pinches(samples.mesh, regions.of_triangle);
    split_into_pieces(samples.mesh, regions);
  }
  return regions;
}

}  // namespace nurbify
