// Candidates compete for facets, the one that explains the most first: that is how a torus wins over the cones of its
// rings. Those that prove little need a reason beyond their vertices. What is left is planes, or is taken in by a
// neighbour whose tessellation it could be part of.
#include "features/regions.h"

#include <queue>
#include <set>

#include "core/disjoint_sets.h"
#include "features/candidates.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// Edges in drawings lie off their faces, by amounts that span decades. Each later search is this much more lenient.
constexpr double leniency_step = 8;
// Up to this, as a share of the diagonal, it may be rounding that the numbers no longer show.
constexpr double hidden_rounding = 2e-5;

class Labeller {
 public:
  Labeller(const Facets& facets, double noise, double tolerance)
      : facets_(facets),
        mesh_(facets.mesh),
        noise_(noise),
        tolerance_(tolerance),
        open_(facets.size(), true),
        owner_(facets.size(), -1) {}

  void claim_curved(const Progress& progress) {
    Grower grower(facets_, open_, noise_, tolerance_);
    std::vector<Candidate> candidates = find_candidates(facets_, open_, grower, noise_, progress);
    compete(candidates, grower, noise_, [&](const Candidate& candidate) { return candidate.evidence == Evidence::strong; });
    // Each fillet that is believed may be the reason for its neighbour.
    const auto is_fillet = [&](const Candidate& candidate) { return candidate.evidence != Evidence::none && is_tangent(candidate); };
    while (compete(candidates, grower, noise_, is_fillet)) {
    }
    absorb_exact_chords();
    for (double noise = leniency_step * noise_; noise < 2 * tolerance_ && has_folds_left(); noise *= leniency_step)
      claim_loose(std::min(noise, 0.8 * tolerance_), progress);
    compete(candidates, grower, noise_, [&](const Candidate& candidate) { return is_divided_like_others(candidate); });
    absorb_clipped_chords();
  }

  // A loose vertex breaks the facets round it into triangles. Polygons that are nearly chords are meant as they are.
  void claim_loose(double noise, const Progress& progress) {
    Grower grower(facets_, open_, noise, std::max(tolerance_, noise));
    std::vector<Candidate> candidates = find_candidates(facets_, open_, grower, noise, progress);
    const auto is_triangle = [&](int facet) { return facets_[facet].vertices.size() == 3; };
    compete(candidates, grower, noise, [&](const Candidate& candidate) {
      return candidate.evidence == Evidence::strong && is_more_than_scrap(candidate) &&
             (noise < hidden_rounding || 2 * std::ranges::count_if(candidate.facets, is_triangle) > candidate.facets.size());
    });
  }

  bool has_folds_left() const {
    for (int facet = 0; facet < facets_.size(); ++facet)
      if (open_[facet] && smooth_open_neighbours(facet) > 1) return true;
    return false;
  }

  // A piece of a known surface needs no evidence of its own, wherever it lies.
  void absorb_exact_chords() {
    for (int facet = 0; facet < facets_.size(); ++facet) {
      const Vec3& corner = mesh_.points[facets_[facet].vertices[0]];
      if (!open_[facet] || absorb(facet, [&](const Region& region) { return is_chord_of(facet, region); })) continue;
      for (int region = 0; region < regions_.size() && open_[facet]; ++region) {
        const ExactSurface& surface = regions_[region].surface;
        if (distance_to(surface, corner) < 3 * noise_ && is_chord_of(facet, regions_[region]) &&
            is_plausible(chord_of(facets_, facet, surface), noise_))
          std::tie(owner_[facet], open_[facet]) = std::pair(region, false);
      }
    }
  }

  void absorb_clipped_chords() {
    for (bool changed = true; changed;) {
      changed = false;
      for (int facet = facets_.size() - 1; facet >= 0; --facet)
        if (open_[facet])
          changed |= absorb(facet, [&](const Region& region) { return is_chord_of(facet, region) || is_clipped_from(facet, region); });
    }
  }

  // The largest facets go first, and take in the small ones that a loose vertex has tilted.
  void claim_planes() {
    std::vector<int> order;
    for (int facet = 0; facet < facets_.size(); ++facet)
      if (open_[facet]) order.push_back(facet);
    std::ranges::stable_sort(order, std::greater(), [&](int facet) { return facets_[facet].area; });
    std::vector<char> free_form(facets_.size());
    for (const int facet : order)
      free_form[facet] = facets_[facet].vertices.size() <= 4 &&
                         smooth_open_neighbours(facet) > 2 - (facets_[facet].vertices.size() == 3);
    const auto add_plane = [&](int facet) {
      add({facets_.plane_of(facet), facets_.points_of(facet), noise_, 0, 0, static_cast<bool>(free_form[facet])},
          {facet});
    };
    for (const int facet : order)
      if (facets_[facet].vertices.size() > 3 && !free_form[facet]) add_plane(facet);
    for (bool changed = true; changed;) {
      changed = false;
      for (const int facet : order)
        if (open_[facet])
          changed |= absorb(facet, [&](const Region& region) { return is_loose_part_of(facet, region); });
    }
    for (const int facet : order)
      if (open_[facet]) add_plane(facet);
  }

  Regions finish() && {
    const std::vector<int> same = merge_neighbours();
    DisjointSets pieces(facets_.size());
    for (int facet = 0; facet < facets_.size(); ++facet)
      for (const int h : facets_[facet].border)
        if (same[owner_[facet]] == same[owner_[facets_.across(h)]]) pieces.join(facet, facets_.across(h));
    const DisjointSets::Labels labels = pieces.labels();
    Regions regions;
    for (int facet = 0; facet < facets_.size(); ++facet) {
      if (labels.of_item[facet] == regions.list.size()) regions.list.push_back(regions_[same[owner_[facet]]]);
      regions.list[labels.of_item[facet]].area += facets_[facet].area;
    }
    for (const int facet : facets_.of_triangle) regions.of_triangle.push_back(labels.of_item[facet]);
    return regions;
  }

 private:
  int smooth_open_neighbours(int facet) const {
    return std::ranges::count_if(facets_[facet].border, [&](int h) {
      return open_[facets_.across(h)] &&
             facets_[facets_.across(h)].normal.dot(facets_[facet].normal) > std::cos(widest_round_step);
    });
  }

  void add(Region region, const std::vector<int>& facets) {
    for (const int facet : facets) {
      owner_[facet] = static_cast<int>(regions_.size());
      open_[facet] = false;
    }
    regions_.push_back(std::move(region));
  }

  // Where only some vertices are loose, the others still give the surface exactly: least trimmed squares finds them.
  Region region_of(const Candidate& candidate, double noise) const {
    Region region{fit_surface(candidate.surface, candidate.support), candidate.support, noise, 0, candidate.sag};
    if (noise == noise_) return region;
    region.noise = std::max(noise_, largest_distance(region.surface, region.support));
    Region firm = region;
    const std::size_t fewest = std::max<std::size_t>(freedoms_of(firm.surface.type) + 4, firm.support.size() * 4 / 10);
    while (firm.support.size() > fewest) {
      std::ranges::sort(firm.support, {}, [&](const Vec3& point) { return distance_to(firm.surface, point); });
      firm.support.resize(firm.support.size() - 1 - firm.support.size() / 16);
      firm.surface = fit_surface(firm.surface, firm.support);
      firm.noise = noise_;
      const bool is_decided = covariance_of(information_of(firm.surface, firm.support)).trace() * square(noise_) <
                              covariance_of(information_of(region.surface, region.support)).trace() * square(region.noise);
      if (largest_distance(firm.surface, firm.support) < noise_)
        return is_decided && largest_distance(firm.surface, region.support) < tolerance_ ? firm : region;
    }
    return region;
  }

  template <class IsAccepted>
  bool compete(std::vector<Candidate>& candidates, Grower& grower, double noise, const IsAccepted& is_accepted) {
    // Of two that explain the same facets, the simpler wins.
    const auto merit = [&](int i) {
      return std::pair(candidates[i].facets.size() * (1 - 0.01 * static_cast<int>(candidates[i].surface.type)), -i);
    };
    std::priority_queue<std::pair<double, int>> queue;
    for (int i = 0; i < candidates.size(); ++i)
      if (!candidates[i].facets.empty()) queue.push(merit(i));
    const std::size_t before = regions_.size();
    while (!queue.empty()) {
      const int index = -queue.top().second;
      queue.pop();
      Candidate& candidate = candidates[index];
      if (std::erase_if(candidate.facets, [&](int facet) { return !open_[facet]; }) > 0) {
        grower.weigh(candidate);
        if (candidate.evidence != Evidence::none) queue.push(merit(index));
      } else if (is_accepted(candidate)) {
        add(region_of(candidate, noise), candidate.facets);
        if (candidate.evidence != Evidence::strong || noise > noise_) continue;
        widest_turn_ = std::max(widest_turn_, candidate.turn);
        deepest_sag_ = std::max(deepest_sag_, candidate.sag);
      }
    }
    return regions_.size() > before;
  }

  // Under a lenient noise, any smooth shape falls into scraps of exact surfaces. A face that was meant ends at edges,
  // or at other such faces.
  bool is_more_than_scrap(const Candidate& candidate) {
    double fading = 0, whole = 0;
    for_each_border(candidate, [&](int h, int other) {
      const bool is_smooth =
          facets_[other].normal.dot(facets_[facets_.of_triangle[h / 3]].normal) > std::cos(widest_round_step);
      whole += edge_length(mesh_, h);
      if (open_[other] && is_smooth && facets_[other].vertices.size() <= 4) fading += edge_length(mesh_, h);
    });
    return fading <= 0.3 * whole;
  }

  template <class Visit>
  void for_each_border(const Candidate& candidate, const Visit& visit) {
    for (const int facet : candidate.facets) owner_[facet] = -2;
    for (const int facet : candidate.facets)
      for (const int h : facets_[facet].border)
        if (owner_[facets_.across(h)] != -2) visit(h, facets_.across(h));
    for (const int facet : candidate.facets) owner_[facet] = -1;
  }

  // One tangent neighbour will do for a cylinder or a cone, unless its steps are those of a polygon.
  bool is_tangent(const Candidate& candidate) {
    std::vector<int> tangent;
    for_each_border(candidate, [&](int h, int other) {
      const auto agrees_at = [&](int vertex) {
        const Vec3& point = mesh_.points[vertex];
        const Vec3 normal =
            open_[other] ? facets_[other].normal : offset_from(regions_[owner_[other]].surface, point).normal;
        return angle_between(normal, offset_from(candidate.surface, point).normal) < 0.04 * candidate.step;
      };
      const int name = open_[other] ? -1 - other : owner_[other];
      if (agrees_at(tail(mesh_, h)) && agrees_at(head(mesh_, h)) && !std::ranges::count(tangent, name))
        tangent.push_back(name);
    });
    return tangent.size() > (candidate.step > widest_round_step || is_angle(candidate.surface, 1));
  }

  bool is_divided_like_others(const Candidate& candidate) const {
    return candidate.evidence != Evidence::none && !is_angle(candidate.surface, 1) && candidate.step < widest_round_step &&
           candidate.turn < 1.02 * candidate.step && is_like_the_tessellation(candidate.turn, candidate.sag) &&
           std::ranges::all_of(candidate.facets, [&](int facet) { return facets_[facet].vertices.size() > 3; });
  }

  bool is_like_the_tessellation(double turn, double sag) const {
    return turn < 1.05 * widest_turn_ && sag < 1.3 * deepest_sag_;
  }

  // A tessellator may leave a stray triangle that is far larger than the rest.
  bool is_chord_of(int facet, const Region& region) const {
    const auto is_on_it = [&](int vertex) { return distance_to(region.surface, mesh_.points[vertex]) < 3 * region.noise; };
    if (!std::ranges::all_of(facets_[facet].vertices, is_on_it)) return false;
    const Chord chord = chord_of(facets_, facet, region.surface);
    if (facets_[facet].vertices.size() == 3) return chord.turn < 2 * widest_step && chord.sag < 2 * std::max(region.sag, tolerance_);
    return is_plausible(chord, region.noise) && is_like_the_tessellation(chord.turn, chord.sag);
  }

  // A chord that is cut on all sides still faces as the surface does, somewhere over its width.
  bool is_clipped_from(int facet, const Region& region) const {
    if (!is_clipped_chord(facets_, facet, region.surface, std::min(tolerance_, 1.2 * region.sag), 2 * region.noise)) return false;
    const Chord chord = chord_of(facets_, facet, region.surface);
    return chord.slant < 0.6 * widest_turn_ && chord.sag > 3 * region.noise;
  }

  bool is_loose_part_of(int facet, const Region& region) const {
    constexpr double steepest = radians(20);
    if (region.free_form) return false;
    const std::vector<Vec3> points = facets_.points_of(facet);
    const double farthest = largest_distance(region.surface, points);
    if (farthest > tolerance_ ||
        std::ranges::none_of(points, [&](const Vec3& p) { return distance_to(region.surface, p) < 3 * region.noise; }))
      return false;
    const Chord chord = chord_of(facets_, facet, region.surface);
    return farthest < 3 * region.noise ? chord.sag < tolerance_
                                       : chord.slant < steepest && chord.sag < region.sag + tolerance_;
  }

  template <class Takes>
  bool absorb(int facet, const Takes& takes) {
    std::vector<int> seen;
    double nearest = HUGE_VAL;
    for (const int h : facets_[facet].border) {
      const int region = owner_[facets_.across(h)];
      if (region < 0 || std::ranges::count(seen, region) > 0 || !takes(regions_[seen.emplace_back(region)])) continue;
      const double distance = largest_distance(regions_[region].surface, facets_.points_of(facet));
      if (distance < nearest) std::tie(nearest, owner_[facet], open_[facet]) = std::tuple(distance, region, false);
    }
    return !open_[facet];
  }

  // For each region, the one that stands for it and for its neighbours on the same surface.
  std::vector<int> merge_neighbours() {
    DisjointSets same(static_cast<int>(regions_.size()));
    std::set<std::pair<int, int>> seen;
    for (int facet = 0; facet < facets_.size(); ++facet) {
      for (const int h : facets_[facet].border) {
        const auto [first, second] = std::minmax({same.root(owner_[facet]), same.root(owner_[facets_.across(h)])});
        Region &kept = regions_[first], &other = regions_[second];
        if (first == second || kept.free_form || other.free_form || kept.surface.hollow != other.surface.hollow ||
            !seen.emplace(first, second).second)
          continue;
        if (is_plane(kept.surface) != is_plane(other.surface) ||
            (is_plane(kept.surface) && kept.surface.axis.dot(other.surface.axis) < 0.99))
          continue;
        const Region& larger = kept.support.size() < other.support.size() ? other : kept;
        const double noise = std::max(kept.noise, other.noise);
        if (largest_distance(larger.surface, (&larger == &kept ? other : kept).support) > 100 * noise) continue;
        std::vector<Vec3> support = kept.support;
        support.insert(support.end(), other.support.begin(), other.support.end());
        const ExactSurface surface = fit_surface(larger.surface, support);
        if (largest_distance(surface, support) > 2 * noise) continue;
        kept = {surface, std::move(support), noise, 0, std::max(kept.sag, other.sag)};
        same.join(first, second);
      }
    }
    std::vector<int> roots(regions_.size());
    for (int region = 0; region < roots.size(); ++region) roots[region] = same.root(region);
    return roots;
  }

  const Facets& facets_;
  const Scan& mesh_;
  double noise_, tolerance_;
  std::vector<char> open_;
  std::vector<int> owner_;
  std::vector<Region> regions_;
  double widest_turn_ = 0, deepest_sag_ = 0;  ///< that this mesh's tessellation is known to allow
};

}  // namespace

Regions find_regions(const HalfEdgeMesh& mesh, double noise, double tolerance,
                     const Progress& progress) {
  const Facets facets = find_facets(mesh, noise);
  Labeller labeller(facets, noise, tolerance);
  labeller.claim_curved(progress);
  labeller.claim_planes();
  return std::move(labeller).finish();
}

}  // namespace nurbify
