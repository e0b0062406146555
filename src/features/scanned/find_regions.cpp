// Labels and surfaces improve each other in turn. Between rounds, regions that say nothing of their own are removed,
// and places that no surface explains get one.
#include "features/scanned/find_regions.h"

#include <utility>

#include "core/parallel.h"
#include "core/statistics.h"
#include "features/relabel.h"
#include "features/scanned/borrow_axes.h"
#include "features/scanned/fillets.h"
#include "features/scanned/grow_faces.h"
#include "features/scanned/narrow_faces.h"
#include "features/scanned/necks.h"
#include "features/scanned/prune.h"
#include "features/scanned/risers.h"

namespace nurbify {
namespace {

constexpr int rounds = 3;
constexpr double most_stray_share = 0.3, most_stray_share_if_coarse = 0.06;

class Refiner {
 public:
  Refiner(const Samples& samples, const Cores& cores) : samples_(samples), mesh_(samples.mesh) {
    for (const ExactSurface& surface : cores.surfaces) regions_.list.push_back({surface});
    for (int t = 0; t < mesh_.triangles.size(); ++t) labels().push_back(core_of(cores, t));
  }

  Regions& regions() { return regions_; }
  bool has_labels() { return std::ranges::max(labels()) != no_label; }

  // Of the vertices inside a region that miss its tolerance.
  double stray_share() const {
    double strays = 0;
    for (std::size_t i = 0; i < extents_.size(); ++i)
      for (const int vertex : extents_[i].inner)
        strays += distance_to(regions_.list[i].surface, samples_[vertex].point) > samples_.tolerance;
    return strays / samples_.size();
  }

  void settle() {
    flood_labels(mesh_, labels(),
                 [&](int triangle, int label) { return misfit(triangle, regions_.list[label].surface); });
    tidy_regions(mesh_, regions_);
    extents_ = find_extents(samples_, regions_);
  }

  void refit(bool choose_types) {
    parallel_for(
        extents_.size(), [&](std::size_t i) { refit_region(samples_, regions_.list[i], extents_[i], choose_types); },
        1);
  }

  void merge() {
    if (!merge_neighbours(samples_, regions_, extents_)) return;
    settle();
    refit(false);
  }

  void dissolve(int passes) {
    for (; passes > 0 && dissolve_needless(samples_, regions_, extents_); --passes) settle();
  }

  void choose_finally() {
    refit(true);
    borrow_axes(samples_, regions_, extents_);
  }

  // What a fillet cuts off from a region is a crumb.
  void roll() {
    roll_fillets(samples_, regions_, extents_);
    restore_necks(samples_, regions_);
    tidy_regions(mesh_, regions_);
    drop_crumbs();
  }

  void add_narrow_faces() {
    for (int round = 0; round < rounds && find_narrow_faces(samples_, regions_); ++round) {
      settle();
      drop_crumbs();
    }
  }

  void drop_crumbs() {
    std::vector<int> kept = labels();
    for (int& label : kept)
      if (regions_.list[label].area < square(samples_.blur()) / 2) label = no_label;
    if (std::ranges::max(kept) != no_label) labels() = std::move(kept);
    settle();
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
      pulse();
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
      pulse();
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
  // The rounds below explain little that growth has not, and a coarse scan is a part only if all of it is exact.
  if (refiner.stray_share() >
      (has_round_edges(samples.blur(), samples.tolerance) ? most_stray_share_if_coarse : most_stray_share))
    return std::nullopt;
  for (int round = 0; round < rounds; ++round) {
    progress.report("sharing out the edges");
    refiner.refit(true);
    if (round < 2) refiner.regrow_poor(progress);
    refiner.merge();
    refiner.open_borders();
    refiner.settle();
    if (round + 1 < rounds) {
      refiner.adopt_strays();
      refiner.settle();
    }
    refiner.dissolve(rounds);
  }
  refiner.choose_finally();
  for (int round = 0; round < 2 * rounds && restore_necks(samples, refiner.regions()); ++round) {
    refiner.settle();
    refiner.refit(false);
    refiner.merge();
    refiner.settle();
    refiner.dissolve(1);
    refiner.choose_finally();
  }
  refiner.roll();
  refiner.add_narrow_faces();
  Regions regions = std::move(refiner.regions());
  if (insert_risers(samples, regions)) tidy_regions(samples.mesh, regions);
  return regions;
}

}  // namespace nurbify
