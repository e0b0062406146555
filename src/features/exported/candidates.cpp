// Guesses come in order of their cost, and none is followed where one that was has settled the matter.
#include "features/exported/candidates.h"

#include "core/budget.h"
#include "core/disjoint_sets.h"
#include "core/random.h"
#include "features/exported/guesses.h"

namespace nurbify {
namespace {

class Search {
 public:
  Search(const Facets& facets, const std::vector<char>& open, const std::vector<char>& seeds, Grower& grower,
         double noise, Budget& budget)
      : facets_(facets),
        open_(open),
        seeds_(seeds),
        grower_(grower),
        noise_(noise),
        budget_(budget),
        holders_(facets.size()),
        refutals_(facets.size()) {}

  // Whether the guess proved right.
  bool follow(const std::optional<ExactSurface>& guess, int seed) {
    // On a gently curved free-form area every guess grows far and proves nothing, at the square of the area's cost.
    constexpr std::size_t far_grown = 64;
    constexpr int most_refutals = 4;
    if (!guess) return false;
    ++guesses_;
    pulse();
    if (const Candidate* known = known_as(*guess, seed)) return known->evidence == Evidence::strong;
    const int type = static_cast<int>(guess->type);
    if (refutals_[seed][type] >= most_refutals) return false;
    std::optional<Candidate> candidate = grower_.grow(*guess, seed);
    if (!candidate) return false;
    budget_.spend(Work::grown_facet, static_cast<double>(candidate->facets.size()));
    if (candidate->evidence == Evidence::none) {
      if (candidate->facets.size() > far_grown)
        for (const int facet : candidate->facets) ++refutals_[facet][type];
      return false;
    }
    for (const int facet : candidate->facets) holders_[facet].push_back(static_cast<int>(found_.size()));
    return found_.emplace_back(std::move(*candidate)).evidence == Evidence::strong;
  }

  void follow_arcs() {
    // An arc may border several faces, but not so many that each of its edges is worth a try.
    constexpr int most_tries = 3;
    for (const Arc& arc : find_arcs(facets_, open_, noise_)) {
      for (const bool is_twin : {false, true}) {
        std::size_t tried_until = 0;
        for (std::size_t i = 0; i < arc.half_edges.size(); ++i) {
          const int h = is_twin ? facets_.mesh.twins[arc.half_edges[i]] : arc.half_edges[i],
                    facet = facets_.of_triangle[h / 3];
          if (!seeds_[facet] || is_settled(facet) || (i < tried_until && is_held(facet))) continue;
          tried_until = i + std::max<std::size_t>(2, arc.half_edges.size() / most_tries);
          for (const ExactSurface& guess : guess_about(facets_, arc, h, noise_))
            if (follow(guess, facet) && guess.type != SurfaceType::torus) break;
        }
      }
    }
  }

  template <class Guess>
  void follow_edges(const Guess& guess) {
    const auto is_wanted = [&](int facet) { return seeds_[facet] && !is_held(facet); };
    for (const int facet : probes_among(is_wanted)) {
      for (const int h : facets_[facet].border) {
        const int other = facets_.across(h);
        if (other < facet && is_wanted(facet) && is_wanted(other) && is_smooth(facet, other))
          follow(guess(facets_, h), facet);
      }
    }
  }

  // The facets of a narrow face lie side by side along their longest edges, and those of a wide one all round.
  void follow_patches(bool as_strips) {
    constexpr std::size_t fewest = 5;
    const std::size_t size = as_strips ? 7 : 14;
    std::vector<char> tried(facets_.size());
    for (const int seed : probes_among([&](int facet) { return seeds_[facet] && is_unexplained(facet); })) {
      if (tried[seed] || !is_unexplained(seed) || (as_strips && facets_[seed].vertices.size() > 3)) continue;
      const std::vector<int> patch = as_strips ? strip_from(seed, size) : patch_round(seed, size);
      for (std::size_t i = 0; i < patch.size() / 2; ++i) tried[patch[i]] = true;
      if (patch.size() < fewest) continue;
      for (const ExactSurface& guess : guess_by_normals(facets_, patch, noise_)) follow(guess, seed);
    }
  }

  std::vector<Candidate> found() && { return std::move(found_); }

 private:
  bool is_smooth(int a, int b) const { return facets_[a].normal.dot(facets_[b].normal) > std::cos(widest_step); }

  // A large smooth area that is still unexplained is most likely free-form, where every guess is wasted. If it is not,
  // some of its facets will show that as well as all would.
  template <class IsWanted>
  std::vector<int> probes_among(const IsWanted& is_wanted) const {
    constexpr double most_probes_of_area = 4000;
    std::vector<char> wanted(facets_.size());
    for (int facet = 0; facet < facets_.size(); ++facet) wanted[facet] = is_wanted(facet);
    DisjointSets areas(static_cast<int>(facets_.size()));
    for (int facet = 0; facet < facets_.size(); ++facet)
      for (const int h : facets_[facet].border)
        if (const int other = facets_.across(h); wanted[facet] && wanted[other] && is_smooth(facet, other))
          areas.join(facet, other);
    std::vector<int> sizes(facets_.size()), probes;
    for (int facet = 0; facet < facets_.size(); ++facet) ++sizes[areas.root(facet)];
    for (int facet = 0; facet < facets_.size(); ++facet)
      if (wanted[facet] && random_unit(facet, guesses_) * sizes[areas.root(facet)] < most_probes_of_area)
        probes.push_back(facet);
    return probes;
  }

  // Two rims lie on a sphere too, so one with no vertex inside them does not settle the matter.
  bool is_unexplained(int facet) const {
    return open_[facet] && facets_[facet].vertices.size() <= 4 &&
           std::ranges::none_of(holders_[facet], [&](int holder) {
             const Candidate& held = found_[holder];
             return held.evidence == Evidence::strong && (held.surface.type != SurfaceType::sphere || is_wide(held));
           });
  }

  bool may_join(const std::vector<int>& patch, int facet, int other) const {
    return is_unexplained(other) && is_smooth(facet, other) && !std::ranges::count(patch, other);
  }

  std::vector<int> patch_round(int seed, std::size_t size) const {
    std::vector<int> patch{seed};
    for (std::size_t next = 0; next < patch.size() && patch.size() < size; ++next)
      for (const int h : facets_[patch[next]].border)
        if (may_join(patch, patch[next], facets_.across(h))) patch.push_back(facets_.across(h));
    return patch;
  }

  std::vector<int> strip_from(int seed, std::size_t size) const {
    std::vector<int> strip{seed};
    for (int next = seed; next >= 0 && strip.size() < size;) {
      double longest = 0.5 * longest_edge(facets_.mesh, facets_[seed].triangles[0]);
      next = -1;
      for (const int facet : strip)
        for (const int h : facets_[facet].border)
          if (const int other = facets_.across(h); edge_length(facets_.mesh, h) > longest &&
                                                   facets_[other].vertices.size() == 3 && may_join(strip, facet, other))
            std::tie(next, longest) = std::pair(other, edge_length(facets_.mesh, h));
      if (next >= 0) strip.push_back(next);
    }
    return strip;
  }

  // Whether it is more than a strip, by Euler's formula: a strip has as many vertices as triangles, or more.
  bool is_wide(const Candidate& candidate) const {
    std::size_t triangles = 0;
    for (std::size_t i = 0; i < candidate.facets.size() && triangles <= candidate.support.size(); ++i)
      triangles += facets_[candidate.facets[i]].triangles.size();
    return triangles > candidate.support.size();
  }

  bool is_held(int facet) const {
    return std::ranges::any_of(holders_[facet],
                               [&](int holder) { return found_[holder].evidence == Evidence::strong; });
  }

  // A strip may be one band of a torus or a sphere, but a wider region is what it seems.
  bool is_settled(int facet) const {
    return std::ranges::any_of(holders_[facet], [&](int holder) {
      return found_[holder].evidence == Evidence::strong && is_wide(found_[holder]);
    });
  }

  const Candidate* known_as(const ExactSurface& guess, int facet) const {
    const double size = guess.radius + guess.minor_radius;
    for (const int holder : holders_[facet]) {
      const ExactSurface& known = found_[holder].surface;
      const double apart = guess.type == SurfaceType::sphere
                               ? (guess.origin - known.origin).norm()
                               : off_axis(known, guess.origin).norm() + size * known.axis.cross(guess.axis).norm();
      if (known.type == guess.type && apart + std::abs(known.minor_radius - guess.minor_radius) < 0.01 * size)
        return &found_[holder];
    }
    return nullptr;
  }

  const Facets& facets_;
  const std::vector<char>&open_, &seeds_;
  Grower& grower_;
  double noise_;
  Budget& budget_;
  std::size_t guesses_ = 0;
  std::vector<Candidate> found_;
  std::vector<std::vector<int>> holders_;  ///< the candidates that each facet is in
  /// For each facet and type of surface, the guesses that grew over it in vain.
  std::vector<std::array<int, static_cast<int>(SurfaceType::torus) + 1>> refutals_;
};

}  // namespace

std::vector<Candidate> find_candidates(const Facets& facets, const std::vector<char>& open,
                                       const std::vector<char>& seeds, Grower& grower, double noise,
                                       const Progress& progress) {
  progress.report("looking for exact surfaces");
  Search search(facets, open, seeds, grower, noise, progress.budget());
  search.follow_arcs();
  search.follow_edges(guess_along);
  search.follow_edges(guess_across);
  search.follow_patches(false);
  search.follow_patches(true);
  return std::move(search).found();
}

}  // namespace nurbify
