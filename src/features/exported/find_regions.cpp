// Curved faces come first, the surest before the rest. What is left is planes.
#include "features/exported/find_regions.h"

#include <set>

#include "core/disjoint_sets.h"
#include "core/sorting.h"
#include "features/exported/compete.h"
#include "features/exported/extend.h"
#include "features/relabel.h"

namespace nurbify {
namespace {

// Edges in drawings lie off their faces, by amounts that span decades. Each later search is this much more lenient.
constexpr double leniency_step = 8;

bool has_folds_left(const Claims& claims) {
  for (int facet = 0; facet < claims.facets.size(); ++facet)
    if (claims.open[facet] && claims.smooth_open_neighbours(facet) > 1) return true;
  return false;
}

void claim_curved(Claims& claims, const Progress& progress) {
  Contest exact(claims, claims.noise, progress);
  exact.award_the_proven();
  exact.award_the_related();
  extend_over_chords(claims, 0);
  for (double level = leniency_step * claims.noise; level < 2 * claims.tolerance && has_folds_left(claims);
       level *= leniency_step) {
    const double noise = std::min(level, 0.8 * claims.tolerance);
    extend_over_chords(claims, noise / 2);
    Contest(claims, noise, progress).award_the_loose();
    extend_over_chords(claims, noise);
  }
  exact.award_the_evenly_divided();
  extend_over_clipped_chords(claims);
}

// The largest facets go first, and take in the small ones that a loose vertex has tilted.
void claim_planes(Claims& claims) {
  const Facets& facets = claims.facets;
  std::vector<int> order;
  for (int facet = 0; facet < facets.size(); ++facet)
    if (claims.open[facet]) order.push_back(facet);
  sort_by(
      order, [&](int facet) { return facets[facet].area; }, Order::falling);
  std::vector<char> free_form(facets.size());
  for (const int facet : order) {
    const std::size_t corners = facets[facet].vertices.size();
    free_form[facet] = corners <= 4 && claims.smooth_open_neighbours(facet) > 2 - (corners == 3);
  }
  const auto add_plane = [&](int facet) {
    claims.add(
        {facets.plane_of(facet), facets.points_of(facet), claims.noise, 0, 0, static_cast<bool>(free_form[facet])},
        {facet});
  };
  for (const int facet : order)
    if (facets[facet].vertices.size() > 3 && !free_form[facet]) add_plane(facet);
  extend_over_tilted_facets(claims, order);
  for (const int facet : order)
    if (claims.open[facet]) add_plane(facet);
}

// Nobody draws neighbours that differ by so little: loose vertices have made two surfaces of one.
bool is_loose_copy(const Region& copy, const Region& region, const Claims& claims) {
  const ExactSurface &a = copy.surface, &b = region.surface;
  const bool is_loose = copy.noise > claims.noise;
  const bool is_alike =
      a.type == b.type && std::abs(a.radius + a.minor_radius - b.radius - b.minor_radius) < 0.02 * a.radius;
  return (is_loose || is_alike) && std::ranges::all_of(copy.support, [&](const Vec3& point) {
           const Offset offset = offset_from(b, point);
           return std::abs(offset.distance) < std::max(3 * copy.noise, claims.tolerance / 10) &&
                  angle_between(offset.normal, offset_from(a, point).normal) < radians(is_loose ? 3 : 0.5);
         });
}

std::optional<Region> merged(const Region& larger, const Region& smaller, const Claims& claims) {
  const ExactSurface &a = larger.surface, &b = smaller.surface;
  if (larger.free_form || smaller.free_form || is_plane(a) != is_plane(b) || (is_plane(a) && a.axis.dot(b.axis) < 0.99))
    return std::nullopt;
  Region both = larger;
  both.sag = std::max(larger.sag, smaller.sag);
  const double noise = std::max(larger.noise, smaller.noise);
  if (!is_plane(a) && smaller.noise > larger.noise && is_loose_copy(smaller, larger, claims)) return both;
  // A fillet that ends in two mitres has all its vertices on its neighbours.
  const auto faces_alike = [&](const Vec3& point) {
    return offset_from(a, point).normal.dot(offset_from(b, point).normal) > std::cos(radians(10));
  };
  if (a.type != b.type && !std::ranges::all_of(smaller.support, faces_alike)) return std::nullopt;
  if (a.hollow == b.hollow && largest_distance(a, smaller.support) < 100 * noise) {
    std::vector<Vec3> support = larger.support;
    support.insert(support.end(), smaller.support.begin(), smaller.support.end());
    if (const ExactSurface surface = fit_surface(a, support); largest_distance(surface, support) < 2 * noise)
      return Region{surface, std::move(support), noise, 0, both.sag};
  }
  if (!is_plane(a) && (is_loose_copy(smaller, larger, claims) ||
                       (a.hollow == b.hollow && largest_distance(a, smaller.support) < 4 * noise)))
    return both;
  return std::nullopt;
}

// A scrap of a torus or a cone says little of its axis, but may lie on one that a larger region has shown.
void share_surfaces(std::vector<Region>& regions) {
  constexpr std::size_t most_points = 40;
  for (Region& scrap : regions) {
    if (scrap.surface.type < SurfaceType::cone || scrap.support.size() > most_points) continue;
    for (const Region& known : regions) {
      const auto holds = [&](const Vec3& point) {
        return distance_to(known.surface, point) < 3 * std::max(known.noise, scrap.noise);
      };
      if (known.surface.type == scrap.surface.type && known.surface.hollow == scrap.surface.hollow &&
          known.support.size() > scrap.support.size() && std::ranges::all_of(scrap.support, holds)) {
        scrap.support.insert(scrap.support.end(), known.support.begin(), known.support.end());
        scrap.surface = fit_surface(known.surface, scrap.support);
        break;
      }
    }
  }
}

// For each region, the one that stands for it and for its neighbours on the same surface.
std::vector<int> merge_neighbours(Claims& claims) {
  std::vector<Region>& regions = claims.regions;
  DisjointSets same(static_cast<int>(regions.size()));
  std::set<std::pair<int, int>> seen;
  for (int facet = 0; facet < claims.facets.size(); ++facet) {
    for (const int h : claims.facets[facet].border) {
      const auto [first, second] =
          std::minmax({same.root(claims.owner[facet]), same.root(claims.owner[claims.facets.across(h)])});
      if (first == second || !seen.emplace(first, second).second) continue;
      const bool is_larger = regions[first].support.size() >= regions[second].support.size();
      std::optional<Region> both =
          merged(regions[is_larger ? first : second], regions[is_larger ? second : first], claims);
      if (!both) continue;
      regions[first] = std::move(*both);
      same.join(first, second);
    }
  }
  std::vector<int> roots(regions.size());
  for (int region = 0; region < roots.size(); ++region) roots[region] = same.root(region);
  return roots;
}

}  // namespace

Regions find_exported_regions(const HalfEdgeMesh& mesh, double noise, double tolerance, const Progress& progress) {
  const Facets facets = find_facets(mesh, noise);
  Claims claims{facets, noise, tolerance};
  claim_curved(claims, progress);
  share_surfaces(claims.regions);
  claim_planes(claims);

  const std::vector<int> same = merge_neighbours(claims);
  Regions regions{std::move(claims.regions)};
  for (const int facet : facets.of_triangle) regions.of_triangle.push_back(same[claims.owner[facet]]);
  split_into_pieces(mesh, regions);
  return regions;
}

}  // namespace nurbify
