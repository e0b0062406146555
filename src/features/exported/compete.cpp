#include "features/exported/compete.h"

#include <queue>

namespace nurbify {
namespace {

// Up to this, as a share of the diagonal, noise may be rounding that the numbers no longer show.
constexpr double hidden_rounding = 2e-5;

double variance_of(const Region& region) {
  return covariance_of(information_of(region.surface, region.support)).trace() * square(region.noise);
}

// Where only some vertices are loose, the others still give the surface exactly: least trimmed squares finds them.
Region firmed(const Region& region, double noise, double tolerance) {
  Region firm = region;
  firm.noise = noise;
  const std::size_t fewest = std::max<std::size_t>(freedoms_of(firm.surface.type) + 4, firm.support.size() * 4 / 10);
  while (firm.support.size() > fewest) {
    std::ranges::sort(firm.support, {}, [&](const Vec3& point) { return distance_to(firm.surface, point); });
    firm.support.resize(firm.support.size() - 1 - firm.support.size() / 16);
    firm.surface = fit_surface(firm.surface, firm.support);
    if (largest_distance(firm.surface, firm.support) > noise) continue;
    const bool serves =
        variance_of(firm) < variance_of(region) && largest_distance(firm.surface, region.support) < tolerance;
    return serves ? firm : region;
  }
  return region;
}

bool fades_into(const Claims& claims, int facet, int other) {
  return claims.open[other] && claims.is_smooth(facet, other) && claims.facets[other].vertices.size() <= 4;
}

// The open facets within a few steps of an edge or another face. Only a face that ends there is believed under a
// lenient noise, so the middle of a free-form region need not be searched again and again.
std::vector<char> near_ends(const Claims& claims) {
  constexpr int steps = 3;
  const Facets& facets = claims.facets;
  std::vector<char> is_near(facets.size());
  for (int step = 0; step < steps; ++step) {
    const std::vector<char> was_near = is_near;
    for (int facet = 0; facet < facets.size(); ++facet)
      is_near[facet] |= claims.open[facet] && std::ranges::any_of(facets[facet].border, [&](int h) {
                          return !fades_into(claims, facet, facets.across(h)) || was_near[facets.across(h)];
                        });
  }
  return is_near;
}

}  // namespace

Contest::Contest(Claims& claims, double noise, const Progress& progress)
    : claims_(claims),
      facets_(claims.facets),
      noise_(noise),
      grower_(facets_, claims.open, noise, std::max(claims.tolerance, noise)),
      candidates_(find_candidates(facets_, claims.open, noise > claims.noise ? near_ends(claims) : claims.open, grower_,
                                  noise, progress)) {}

Region Contest::region_of(const Candidate& candidate) const {
  Region region{fit_surface(candidate.surface, candidate.support), candidate.support, noise_, 0, candidate.sag};
  if (region.surface.type == SurfaceType::cone && region.surface.half_angle < radians(2))
    if (const ExactSurface cylinder = fit_surface(as_cylinder(region.surface), region.support);
        largest_distance(cylinder, region.support) < (region.surface.half_angle < radians(0.05) ? 10 : 1.5) * noise_)
      region.surface = cylinder;
  if (const ExactSurface& ring = region.surface;
      ring.type == SurfaceType::torus && ring.radius < 0.01 * ring.minor_radius)
    if (const ExactSurface ball = fit_surface(
            {.type = SurfaceType::sphere, .origin = ring.origin, .radius = ring.minor_radius, .hollow = ring.hollow},
            region.support);
        largest_distance(ball, region.support) < 2 * noise_)
      region.surface = ball;
  if (noise_ == claims_.noise) return region;
  region.noise = std::max(claims_.noise, largest_distance(region.surface, region.support));
  return firmed(region, claims_.noise, claims_.tolerance);
}

template <class IsAccepted>
bool Contest::award(const IsAccepted& is_accepted) {
  // Of two that explain the same facets, the simpler wins.
  const auto merit = [&](int i) {
    const Candidate& candidate = candidates_[i];
    return std::pair(
        static_cast<double>(candidate.facets.size()) * (1 - 0.01 * static_cast<int>(candidate.surface.type)), -i);
  };
  std::priority_queue<std::pair<double, int>> queue;
  for (int i = 0; i < candidates_.size(); ++i)
    if (candidates_[i].evidence != Evidence::none) queue.push(merit(i));
  const std::size_t before = claims_.regions.size();
  while (!queue.empty()) {
    const int index = -queue.top().second;
    queue.pop();
    Candidate& candidate = candidates_[index];
    if (std::erase_if(candidate.facets, [&](int facet) { return !claims_.open[facet]; }) > 0) {
      grower_.weigh(candidate);
      if (candidate.evidence != Evidence::none) queue.push(merit(index));
    } else if (is_accepted(candidate)) {
      claims_.add(region_of(candidate), candidate.facets);
      if (candidate.evidence != Evidence::strong || noise_ > hidden_rounding + claims_.noise) continue;
      claims_.widest_turn = std::max(claims_.widest_turn, candidate.turn);
      claims_.deepest_sag = std::max(claims_.deepest_sag, candidate.sag);
    }
  }
  return claims_.regions.size() > before;
}

template <class Visit>
void Contest::for_each_border(const Candidate& candidate, const Visit& visit) {
  constexpr int member = -2;
  for (const int facet : candidate.facets) claims_.owner[facet] = member;
  for (const int facet : candidate.facets)
    for (const int h : facets_[facet].border)
      if (claims_.owner[facets_.across(h)] != member) visit(h, facets_.across(h));
  for (const int facet : candidate.facets) claims_.owner[facet] = -1;
}

// Under a lenient noise, any smooth shape falls into scraps of exact surfaces. A face that was meant ends at edges, or
// at other such faces.
bool Contest::is_more_than_scrap(const Candidate& candidate) {
  double fading = 0, whole = 0;
  for_each_border(candidate, [&](int h, int other) {
    whole += edge_length(facets_.mesh, h);
    if (fades_into(claims_, facets_.of_triangle[h / 3], other)) fading += edge_length(facets_.mesh, h);
  });
  return fading <= 0.3 * whole;
}

// One tangent neighbour will do for a cylinder or a cone, unless its steps are those of a polygon.
bool Contest::is_tangent(const Candidate& candidate) {
  std::vector<int> tangent;
  for_each_border(candidate, [&](int h, int other) {
    const bool is_open = claims_.open[other];
    const auto agrees_at = [&](int vertex) {
      const Vec3& point = facets_.mesh.points[vertex];
      const Vec3 normal =
          is_open ? facets_[other].normal : offset_from(claims_.regions[claims_.owner[other]].surface, point).normal;
      return angle_between(normal, offset_from(candidate.surface, point).normal) < 0.04 * candidate.step;
    };
    const int name = is_open ? -1 - other : claims_.owner[other];
    if (agrees_at(tail(facets_.mesh, h)) && agrees_at(head(facets_.mesh, h)) && !std::ranges::count(tangent, name))
      tangent.push_back(name);
  });
  return tangent.size() > (candidate.step > widest_round_step || is_angle(candidate.surface, 1));
}

bool Contest::is_coaxial(const Candidate& candidate) {
  const ExactSurface& own = candidate.surface;
  if (own.type == SurfaceType::sphere || candidate.step > widest_round_step) return false;
  bool found = false;
  for_each_border(candidate, [&](int, int other) {
    if (claims_.open[other]) return;
    const ExactSurface& known = claims_.regions[claims_.owner[other]].surface;
    found |= known.type != SurfaceType::sphere &&
             off_axis(known, own.origin).norm() / own.radius + known.axis.cross(own.axis).norm() < 0.01;
  });
  return found;
}

void Contest::award_the_proven() {
  award([](const Candidate& candidate) { return candidate.evidence == Evidence::strong; });
}

// Each one that is believed may be the reason for its neighbour.
void Contest::award_the_related() {
  while (award([&](const Candidate& candidate) { return is_tangent(candidate) || is_coaxial(candidate); })) {
  }
}

void Contest::award_the_evenly_divided() {
  award([&](const Candidate& candidate) {
    return !is_angle(candidate.surface, 1) && candidate.step < widest_round_step &&
           candidate.turn < 1.02 * candidate.step && claims_.is_like_the_tessellation(candidate.turn, candidate.sag) &&
           std::ranges::all_of(candidate.facets, [&](int facet) { return facets_[facet].vertices.size() > 3; });
  });
}

// A loose vertex breaks the facets round it into triangles. Polygons that are nearly chords are meant as they are.
void Contest::award_the_loose() {
  const auto is_triangle = [&](int facet) { return facets_[facet].vertices.size() == 3; };
  award([&](const Candidate& candidate) {
    const bool is_broken = 2 * std::ranges::count_if(candidate.facets, is_triangle) > candidate.facets.size();
    return candidate.evidence == Evidence::strong && (noise_ < hidden_rounding || is_broken) &&
           (is_more_than_scrap(candidate) || (noise_ < hidden_rounding && is_tangent(candidate)));
  });
}

}  // namespace nurbify
