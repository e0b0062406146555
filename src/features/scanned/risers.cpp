#include "features/scanned/risers.h"

#include "analytic/intersect.h"
#include "core/random.h"
#include "features/chains.h"
#include "features/scanned/choose_surface.h"

namespace nurbify {
namespace {

class RiserBuilder {
 public:
  RiserBuilder(const Samples& samples, Regions& regions)
      : samples_(samples), regions_(regions), before_(regions.of_triangle) {}

  bool build(bool may_add) && {
    for (const LabelChain& chain : find_label_chains(samples_.mesh, before_)) {
      if (chain.right < 0) continue;
      const auto is_apart = [&](int vertex) {
        return need_riser(surface(chain.left), surface(chain.right), samples_[vertex].point, samples_);
      };
      const auto apart = std::ranges::count_if(chain.vertices, is_apart);
      if (const int known = 3 * apart > std::ssize(chain.vertices) ? face_at_both_ends(chain) : -1; known >= 0)
        give(chain, chain.vertices, known);
      else if (may_add && 3 * apart >= 2 * std::ssize(chain.vertices) && shows_step(chain))
        add_risers(chain, chain.vertices);
    }
    return regions_.of_triangle != before_;
  }

 private:
  const ExactSurface& surface(int region) const { return regions_.list[region].surface; }

  // Two scraps of one smooth surface may not meet either, but the scan runs on evenly between them.
  bool shows_step(const LabelChain& chain) const {
    constexpr double least_tilt = radians(8);
    double tilt = 0;
    for (const int vertex : chain.vertices) {
      const ScanSample& sample = samples_[vertex];
      const Vec3 a = offset_from(surface(chain.left), sample.point).normal,
                 b = offset_from(surface(chain.right), sample.point).normal;
      tilt +=
          angle_between(sample.normal, a) + angle_between(sample.normal, b) - (a.dot(b) > 0 ? angle_between(a, b) : 0);
    }
    return tilt > 2 * least_tilt * static_cast<double>(chain.vertices.size());
  }

  bool are_one_surface(int a, int b) const {
    const auto is_on_b = [&](const Vec3& point) { return distance_to(surface(b), point) < samples_.blunting; };
    return a == b || (surface(a).type == surface(b).type && !regions_.list[a].support.empty() &&
                      std::ranges::all_of(regions_.list[a].support, is_on_b));
  }

  // A wall that thins out is lost to the scan some way down from its rim.
  int face_at_both_ends(const LabelChain& chain) const {
    for (const int first : samples_.mesh.leaving(chain.vertices.front())) {
      const int region = before_[first / 3];
      const auto is_near = [&](int vertex) {
        return distance_to(surface(region), samples_[vertex].point) < 4 * samples_.blur();
      };
      if (region != chain.left && region != chain.right && std::ranges::all_of(chain.vertices, is_near) &&
          std::ranges::any_of(samples_.mesh.leaving(chain.vertices.back()),
                              [&](int h) { return are_one_surface(before_[h / 3], region); }))
        return region;
    }
    return -1;
  }

  void give(const LabelChain& chain, std::span<const int> vertices, int region) {
    for (const int vertex : vertices)
      for (const int h : samples_.mesh.leaving(vertex))
        if (before_[h / 3] == chain.left || before_[h / 3] == chain.right) regions_.of_triangle[h / 3] = region;
  }

  // A run that no one surface follows has a corner, which lies farthest from its chord.
  void add_risers(const LabelChain& chain, std::span<const int> vertices) {
    constexpr std::size_t fewest = 6;
    if (vertices.size() < fewest) return;
    std::vector<ScanSample> run;
    for (const int i : random_subset(vertices.size(), 300)) {
      ScanSample& sample = run.emplace_back(samples_[vertices[i]]);
      const Vec3 up = offset_from(surface(chain.left), sample.point).normal;
      sample.normal = (sample.normal - sample.normal.dot(up) * up).normalized();
      sample.slack = radians(6);
    }
    const double doubt = samples_.spacing / 4;
    const Choice choice = choose_surface(run, std::nullopt, {doubt, samples_.tolerance});
    if (choice.rms < 1.5 * doubt && choice.surface.type <= SurfaceType::cylinder) {
      give(chain, vertices, static_cast<int>(regions_.list.size()));
      Region& region = regions_.list.emplace_back(Region{choice.surface, {}, doubt / 2});
      for (const ScanSample& sample : run) region.support.push_back(sample.point);
      return;
    }
    const Vec3 &first = samples_[vertices.front()].point, &last = samples_[vertices.back()].point;
    const auto corner = std::max_element(vertices.begin() + 1, vertices.end() - 1, [&](int a, int b) {
      const auto detour = [&](int vertex) {
        return (samples_[vertex].point - first).norm() + (samples_[vertex].point - last).norm();
      };
      return detour(a) < detour(b);
    });
    add_risers(chain, {vertices.begin(), corner + 1});
    add_risers(chain, {corner, vertices.end()});
  }

  const Samples& samples_;
  Regions& regions_;
  const std::vector<int> before_;
};

}  // namespace

bool need_riser(const ExactSurface& a, const ExactSurface& b, const Vec3& point, const Samples& samples) {
  const Offset first = offset_from(a, point), second = offset_from(b, point);
  const double agreement = first.normal.dot(second.normal);
  if (std::abs(agreement) < 0.85) return false;
  const Vec3 meeting = common_point({&a, &b}, point);
  const double gap = std::abs(first.distance - (agreement > 0 ? second.distance : -second.distance));
  return (agreement < 0 || gap > 4 * samples.noise) &&
         (distance_to(a, meeting) > samples.noise / 4 || (meeting - point).norm() > 4 * samples.blur());
}

bool insert_risers(const Samples& samples, Regions& regions) { return RiserBuilder(samples, regions).build(true); }

bool restore_rims(const Samples& samples, Regions& regions) { return RiserBuilder(samples, regions).build(false); }

}  // namespace nurbify
