#include "features/exported/extend.h"

namespace nurbify {
namespace {

// Pairs of a facet and a surface that are compared without being neighbours.
constexpr std::size_t most_distant_pairs = 2000000;

// Gives each open facet to the nearest neighbour that takes it, until none does.
template <class Takes>
void spread(Claims& claims, std::vector<int> queue, const Takes& takes) {
  const Facets& facets = claims.facets;
  std::vector<int> seen;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int facet = queue[next];
    if (!claims.open[facet]) continue;
    seen.clear();
    double nearest = HUGE_VAL;
    for (const int h : facets[facet].border) {
      const int region = claims.owner[facets.across(h)];
      if (region < 0 || std::ranges::count(seen, region) > 0 ||
          !takes(facet, claims.regions[seen.emplace_back(region)]))
        continue;
      const double distance = largest_distance(claims.regions[region].surface, facets.points_of(facet));
      if (distance < nearest) claims.give(facet, region);
      nearest = std::min(nearest, distance);
    }
    if (claims.open[facet]) continue;
    Region& owner = claims.regions[claims.owner[facet]];
    if (const Chord chord = chord_of(facets, facet, owner.surface);
        chord.sag < claims.tolerance && !is_plane(owner.surface))
      owner.sag = std::max(owner.sag, chord.sag);
    for (const int h : facets[facet].border) queue.push_back(facets.across(h));
  }
}

std::vector<int> open_facets(const Claims& claims) {
  std::vector<int> facets;
  for (int facet = 0; facet < claims.open.size(); ++facet)
    if (claims.open[facet]) facets.push_back(facet);
  return facets;
}

// A tessellator may leave a stray triangle that is far larger than the rest.
bool is_chord_of(const Claims& claims, int facet, const Region& region, double reach) {
  const std::vector<int>& vertices = claims.facets[facet].vertices;
  const double near = 3 * region.noise;
  double farthest = 0;
  for (const int vertex : vertices) {
    farthest = std::max(farthest, distance_to(region.surface, claims.facets.mesh.points[vertex]));
    if (!(farthest < (vertices.size() == 3 ? std::max(near, reach) : near))) return false;
  }
  const Chord chord = chord_of(claims.facets, facet, region.surface);
  if (vertices.size() == 3 && farthest < near)
    return chord.turn < 2 * widest_step && chord.sag < 2 * std::max(region.sag, claims.tolerance);
  return is_plausible(chord, std::max(region.noise, farthest / 2)) &&
         (vertices.size() == 3 || claims.is_like_the_tessellation(chord.turn, chord.sag));
}

// A chord that is cut on all sides still faces as the surface does, somewhere over its width.
bool is_clipped_from(const Claims& claims, int facet, const Region& region) {
  const double depth = std::min(claims.tolerance, 1.2 * region.sag);
  if (!is_clipped_chord(claims.facets, facet, region.surface, depth, 2 * region.noise)) return false;
  const Chord chord = chord_of(claims.facets, facet, region.surface);
  return chord.turn < pi && chord.slant < 0.6 * claims.widest_turn && chord.sag > 3 * region.noise;
}

bool is_tilted_from(const Claims& claims, int facet, const Region& region) {
  constexpr double steepest = radians(20);
  if (region.free_form) return false;
  const std::vector<Vec3> points = claims.facets.points_of(facet);
  const double farthest = largest_distance(region.surface, points);
  if (farthest > claims.tolerance ||
      std::ranges::none_of(points, [&](const Vec3& p) { return distance_to(region.surface, p) < 3 * region.noise; }))
    return false;
  const Chord chord = chord_of(claims.facets, facet, region.surface);
  return farthest < 3 * region.noise ? chord.sag < claims.tolerance && chord.turn < pi
                                     : chord.slant < steepest && chord.sag < region.sag + claims.tolerance;
}

}  // namespace

void extend_over_chords(Claims& claims, double reach) {
  const auto takes = [&](int facet, const Region& region) { return is_chord_of(claims, facet, region, reach); };
  spread(claims, open_facets(claims), takes);
  const std::vector<int> left = open_facets(claims);
  if (left.size() * claims.regions.size() > most_distant_pairs) return;
  const double near = std::min(reach, claims.tolerance / 20);
  for (const int facet : left) {
    for (int index = 0; index < claims.regions.size() && claims.open[facet]; ++index) {
      const Region& region = claims.regions[index];
      if (is_chord_of(claims, facet, region, near) &&
          is_plausible(chord_of(claims.facets, facet, region.surface), claims.noise + near))
        claims.give(facet, index);
    }
  }
  spread(claims, left, takes);
}

void extend_over_clipped_chords(Claims& claims) {
  std::vector<int> order = open_facets(claims);
  std::ranges::reverse(order);
  spread(claims, std::move(order), [&](int facet, const Region& region) {
    return is_chord_of(claims, facet, region, 0) || is_clipped_from(claims, facet, region);
  });
}

void extend_over_tilted_facets(Claims& claims, const std::vector<int>& order) {
  spread(claims, order, [&](int facet, const Region& region) { return is_tilted_from(claims, facet, region); });
}

}  // namespace nurbify
