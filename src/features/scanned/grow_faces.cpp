// Seeds are taken from the smoothest place to the roughest. Growth and refitting take turns, and the type is chosen
// anew whenever it holds the growth back (after Besl and Jain, "Segmentation through variable-order surface fitting",
// 1988).
#include "features/scanned/grow_faces.h"

#include <bit>
#include <utility>

#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

constexpr double most_growing_deviations = 3;
constexpr std::size_t fewest_vertices = 12, most_fitted_samples = 120;
// Of the vertices. With more scraps than that, and fewer faces that were clearly drawn, a scan is no part.
constexpr double most_scrap_share = 0.2, least_drawn_share = 0.03, proving_share = 0.1;

struct GrowthBorder {
  std::size_t fading = 0, ending = 0;
};

class FaceGrower {
 public:
  FaceGrower(const Samples& samples, const std::vector<char>& open)
      : samples_(samples),
        open_(open),
        cores_{{}, std::vector<int>(samples.size(), -1)},
        tried_(samples.size()),
        marks_(samples.size()) {}

  // The faces that were meant come first. If much is left, scraps then cover it.
  std::optional<Cores> grow_all(const Progress& progress) && {
    const auto is_much = [&](std::size_t count, double share) {
      return static_cast<double>(count) > share * samples_.size();
    };
    std::vector<int> seeds = smoothest_first();
    bool has_sought_flats = false;
    std::size_t scraps = 0, drawn = 0;
    for (std::size_t next = 0; next < seeds.size(); ++next) {
      const Growth growth = try_seed(seeds[next], progress);
      if (growth.vertices.empty()) continue;
      const bool is_large = is_much(growth.vertices.size(), least_drawn_share / 3);
      const GrowthBorder border = is_large || has_form_error(growth) ? border_of(growth) : GrowthBorder();
      if (has_form_error(growth) && 2 * border.fading > border.ending && border.fading > growth.vertices.size() / 50) {
        for (const int vertex : growth.vertices) scraps += !std::exchange(tried_[vertex], true);
        if (!is_much(scraps, most_scrap_share)) continue;
        if (has_round_edges(samples_.blur(), samples_.tolerance)) return std::nullopt;
        if (is_much(drawn, least_drawn_share)) continue;
        if (std::exchange(has_sought_flats, true)) return std::nullopt;
        const std::vector<int> flats = seeds_of_large_flats();
        if (flats.empty()) return std::nullopt;
        seeds.insert(seeds.begin() + static_cast<std::ptrdiff_t>(next) + 1, flats.begin(), flats.end());
        continue;
      }
      // An obtuse edge looks much like a fading, but no smooth shape keeps to the noise over so much of the scan.
      const bool is_proven = !has_form_error(growth) && is_much(growth.vertices.size(), proving_share);
      if (is_large && (is_proven ? 1 : 3) * border.fading < border.ending) drawn += growth.vertices.size();
      claim(growth);
    }
    // All seeds have had their turn, so no drawn face is still to come.
    if (is_much(scraps, most_scrap_share / 2) && !is_much(drawn, least_drawn_share)) return std::nullopt;
    if (!is_much(scraps, most_scrap_share)) return std::move(cores_);
    std::ranges::fill(tried_, false);
    for (const int seed : seeds)
      if (const Growth growth = try_seed(seed, progress); !growth.vertices.empty()) claim(growth);
    return std::move(cores_);
  }

  void grow_each(const GrowthVisitor& visit, const Progress& progress) && {
    for (const int seed : smoothest_first()) {
      Growth growth = try_seed(seed, progress);
      if (growth.vertices.empty()) continue;
      if (!visit(growth)) return;
      claim(growth);
    }
  }

 private:
  Growth try_seed(int seed, const Progress& progress) {
    if (tried_[seed] || !is_free(seed) ||
        !std::ranges::all_of(samples_.neighbours(seed), [&](int v) { return is_free(v); }))
      return {};
    Growth growth = grow_from(seed);
    for (const int vertex : samples_.neighbours(seed)) tried_[vertex] = true;
    if (growth.vertices.size() < fewest_vertices) return {};
    progress.report("looking for exact surfaces");
    return growth;
  }

  // Under noise a gently curved side is as smooth as a flat, and may have filled the scan with scraps before that.
  std::vector<int> seeds_of_large_flats() {
    constexpr std::size_t probes = 100;
    std::vector<int> seeds;
    std::vector<char> is_known = tried_;
    for (const int seed : random_subset(samples_.size(), probes)) {
      if (is_known[seed] || !is_free(seed)) continue;
      const std::vector<int> near = spread({seed}, 2 * fewest_vertices, [](const ScanSample&) { return true; });
      const Growth flat = grow({plane_through(samples_.some_of(near, near.size()), samples_.noise), near}, true);
      for (const int vertex : flat.vertices) is_known[vertex] = true;
      if (flat.vertices.size() > least_drawn_share / 3 * samples_.size() && !has_form_error(flat))
        seeds.push_back(seed);
    }
    return seeds;
  }

  void claim(const Growth& growth) {
    for (const int vertex : growth.vertices) cores_.of_vertex[vertex] = static_cast<int>(cores_.surfaces.size());
    cores_.surfaces.push_back(growth.choice.surface);
  }

  bool is_free(int vertex) const { return open_[vertex] && cores_.of_vertex[vertex] < 0; }

  std::vector<int> smoothest_first() const {
    std::vector<int> vertices;
    for (int vertex = 0; vertex < samples_.size(); ++vertex)
      if (open_[vertex]) vertices.push_back(vertex);
    std::vector<std::uint64_t> keys(vertices.size());
    parallel_for(keys.size(), [&](std::size_t i) {
      const int vertex = vertices[i];
      float roughness = 0;
      for (const int other : samples_.neighbours(vertex))
        roughness = std::max(roughness, static_cast<float>((samples_[other].normal - samples_[vertex].normal).norm()));
      keys[i] = std::bit_cast<std::uint32_t>(roughness);  // positive floats are in the order of their bits
    });
    return pick(vertices, order_of_whole(keys));
  }

  template <class Belongs>
  std::vector<int> spread(const std::vector<int>& starts, std::size_t most, const Belongs& belongs) {
    std::vector<int> found;
    ++mark_;
    const auto visit = [&](int vertex) {
      if (std::exchange(marks_[vertex], mark_) != mark_ && is_free(vertex) && belongs(samples_[vertex]))
        found.push_back(vertex);
    };
    std::ranges::for_each(starts, visit);
    for (std::size_t next = 0; next < found.size() && found.size() < most; ++next)
      std::ranges::for_each(samples_.neighbours(found[next]), visit);
    return found;
  }

  // On a narrow flat, two rings take in the edges on both sides and look round.
  Growth grow_from(int seed) {
    constexpr std::size_t one_ring = 5, two_rings = 20;
    const auto faces_alike = [&](const ScanSample& sample) { return sample.normal.dot(samples_[seed].normal) > 0.4; };
    const std::vector<int> near = spread({seed}, one_ring, faces_alike), patch = spread({seed}, two_rings, faces_alike);
    if (patch.size() < fewest_vertices) return {};
    const Growth flat = grow({plane_through(samples_.some_of(near, near.size()), samples_.noise), near});
    if (flat.vertices.size() > patch.size() &&
        std::ranges::all_of(patch, [&](int v) { return agrees(samples_[v], flat.choice); }))
      return flat;
    const Choice choice = choose_surface(samples_.some_of(patch, patch.size()), std::nullopt, samples_);
    const Growth round = is_plane(choice.surface) ? Growth() : grow({choice, patch});
    const auto merit = [](const Growth& growth) {
      return static_cast<double>(growth.vertices.size()) / (2 + growth.choice.cost);
    };
    return merit(round) > 1.1 * merit(flat) ? round : flat;
  }

  // A face that has shown a form error is allowed more of it, up to the tolerance.
  bool agrees(const ScanSample& sample, const Choice& choice) const {
    const double noise = std::max(samples_.noise, std::min(choice.rms, samples_.tolerance / most_growing_deviations));
    const Misfit misfit = misfit_of(sample, choice.surface, noise);
    return misfit.distance < most_growing_deviations && misfit.angle < most_growing_deviations;
  }

  Growth grow(Growth growth, bool stays_flat = false) {
    constexpr int most_rounds = 30;
    const std::vector<int> starts = growth.vertices;
    bool is_chosen = false;
    for (int round = 0; round < most_rounds; ++round) {
      const std::size_t before = round == 0 ? 0 : growth.vertices.size();
      if (round == 0) growth.choice.rms = 0;
      std::vector<int> from = starts;
      from.insert(from.end(), growth.vertices.begin(),
                  growth.vertices.begin() + std::min<std::ptrdiff_t>(30, std::ssize(growth.vertices)));
      growth.vertices = spread(from, 4 * growth.vertices.size(),
                               [&](const ScanSample& sample) { return agrees(sample, growth.choice); });
      if (growth.vertices.size() < 5) return {};
      const std::vector<ScanSample> some = samples_.some_of(growth.vertices, most_fitted_samples);
      const ExactSurface last = growth.choice.surface;
      growth.choice = is_plane(last) ? plane_through(some, samples_.noise) : refitted(last, some, samples_.noise);
      const bool has_stalled = static_cast<double>(growth.vertices.size()) < 1.05 * static_cast<double>(before);
      if (has_stalled && (is_chosen || growth.vertices.size() < fewest_vertices)) break;
      is_chosen = has_stalled;
      if (stays_flat) continue;
      if (has_stalled || (growth.choice.cost > 2.2 && growth.vertices.size() > fewest_vertices))
        growth.choice = choose_surface(some, last, samples_);
      if (has_stalled && growth.choice.surface.type == last.type && is_plane(last)) break;
    }
    return growth;
  }

  // Any smooth shape falls into pieces that are nearly exact surfaces. They use up the tolerance and then fade away,
  // where a face that was meant ends at an edge.
  bool has_form_error(const Growth& growth) const {
    return growth.choice.rms >= std::max(1.5 * samples_.noise, samples_.tolerance / 5);
  }

  GrowthBorder border_of(const Growth& growth) {
    ++mark_;
    for (const int vertex : growth.vertices) marks_[vertex] = mark_;
    GrowthBorder border;
    for (const int vertex : growth.vertices) {
      for (const int other : samples_.neighbours(vertex)) {
        if (marks_[other] == mark_) continue;
        const auto is_turned = [&](int v) {
          return misfit_of(samples_[v], growth.choice.surface, samples_.noise).angle > 3 * most_growing_deviations;
        };
        ++(!is_free(other) || std::ranges::any_of(samples_.neighbours(other), is_turned) ? border.ending
                                                                                         : border.fading);
      }
    }
    return border;
  }

  const Samples& samples_;
  const std::vector<char>& open_;
  Cores cores_;
  std::vector<char> tried_;
  std::vector<int> marks_;
  int mark_ = 0;
};

}  // namespace

void grow_each_face(const Samples& samples, const GrowthVisitor& visit, const Progress& progress) {
  FaceGrower(samples, std::vector<char>(samples.size(), true)).grow_each(visit, progress);
}

std::optional<Cores> grow_faces(const Samples& samples, const std::vector<char>& open, const Progress& progress) {
  return FaceGrower(samples, open).grow_all(progress);
}

}  // namespace nurbify
