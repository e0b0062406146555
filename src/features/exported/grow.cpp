// Growth and refitting take turns. A vertex joins if it lies within the noise of what the fit so far predicts there, so
// a small patch reaches out only as far as it can see.
#include "features/exported/grow.h"

#include <utility>

#include "core/random.h"
#include "core/statistics.h"

namespace nurbify {
namespace {

constexpr std::size_t first_facets = 20, most_fitted_points = 160;
// A tangent neighbour's next vertex is four sags off the surface.
constexpr double first_reach_in_sags = 0.1;
constexpr double most_doubt = 1e4;
// The steps of a tessellation differ by less than this factor, so a facet that turns through more is a flat.
constexpr double widest_step_ratio = 2.5;

bool is_plausible(const ExactSurface& surface) {
  constexpr double largest_radius = 1e3;  // beyond which it is a plane, at any noise
  return surface.radius > 0 && surface.radius < largest_radius && surface.half_angle < radians(89.5) &&
         (surface.type != SurfaceType::torus || surface.minor_radius > 0);
}

// The distinct values of an angle among the points: those of one ruling, or of one ring, say no more than one point.
struct Stations {
  std::size_t count;
  bool even;  ///< in equal steps
};

Stations stations_of(const ExactSurface& surface, const std::vector<Vec3>& points, int direction, double noise) {
  const Vec2 first = parameters_of(surface, points[points.size() / 2]);
  const double radius = direction == 0 ? surface.radius : surface.minor_radius;
  std::vector<double> angles;
  for (const Vec3& point : points)
    if (off_axis(surface, point).norm() > 0.01 * surface.radius || direction == 1)
      angles.push_back(parameters_of(surface, point, first)[direction]);
  std::ranges::sort(angles);
  const double blur = std::max(2e-3, 20 * noise / radius);
  std::vector<double> steps;
  for (std::size_t i = 1; i < angles.size(); ++i)
    if (angles[i] - angles[i - 1] > blur) steps.push_back(angles[i] - angles[i - 1]);
  if (steps.empty()) return {1, false};
  const auto [least, most] = std::ranges::minmax(steps);
  return {steps.size() + 1, most - least < 0.01 * most + blur / 2};
}

// Three stations lie on some circle, and so do four that are symmetric.
Evidence evidence_of(const Candidate& candidate, double noise) {
  const ExactSurface& surface = candidate.surface;
  const int spare = static_cast<int>(candidate.support.size()) - freedoms_of(surface.type);
  if (spare < 0 || candidate.facets.size() < 2) return Evidence::none;
  if (surface.type == SurfaceType::sphere) {
    // The corners of a prism or a die lie on a sphere too. A facet's diagonal spans a step each way.
    if (spare > 4 && candidate.facets.size() > 3 && candidate.step < std::numbers::sqrt2 * widest_round_step &&
        (candidate.step < widest_round_step || candidate.facets.size() + 2 > candidate.support.size()))
      return Evidence::strong;
    return spare > 1 ? Evidence::weak : Evidence::none;
  }
  const bool is_torus = surface.type == SurfaceType::torus;
  const auto [count, even] = stations_of(surface, candidate.support, is_torus, noise);
  if (count < 3 || (count == 3 && !even)) return Evidence::none;
  if (count == 3 || (count == 4 && !even) || spare < (even ? 2 : 4))
    return spare > 0 || even ? Evidence::weak : Evidence::none;
  // Two chamfers and the band between them may lie on a torus, as an octagon does on a circle.
  return (is_torus && count > 4) || candidate.step < (is_torus ? std::numbers::sqrt2 : 1) * widest_round_step
             ? Evidence::strong
             : Evidence::weak;
}

}  // namespace

Grower::Grower(const Facets& facets, const std::vector<char>& open, double noise, double depth)
    : facets_(facets),
      open_(open),
      noise_(noise),
      depth_(depth),
      facet_marks_(facets.size()),
      vertex_marks_(facets.mesh.points.size()) {}

template <class Allowed>
std::vector<int> Grower::flood(const ExactSurface& surface, int seed, std::size_t most, const Allowed& allowed) {
  const auto belongs = [&](int facet) {
    const std::vector<int>& vertices = facets_[facet].vertices;
    std::size_t on = 0;
    double reach = 0;
    for (const int vertex : vertices) {
      const Vec3& point = facets_.mesh.points[vertex];
      const double distance = distance_to(surface, point);
      if (!(distance < depth_)) return false;
      reach = std::max(reach, distance);
      on += distance < noise_ || distance < allowed(point);
    }
    if (on < 3) return false;
    const Chord chord = chord_of(facets_, facet, surface);
    return is_plausible(chord, noise_ + (on == vertices.size() ? reach : 0)) &&
           (on == vertices.size() || is_clipped_chord(facets_, facet, surface, 1.3 * chord.bow, 0.1 * chord.bow));
  };
  std::vector<int> found;
  facet_marks_[seed] = ++mark_;
  if (belongs(seed)) found.push_back(seed);
  for (std::size_t next = 0; next < found.size() && found.size() < most; ++next) {
    for (const int h : facets_[found[next]].border) {
      const int other = facets_.across(h);
      if (open_[other] && std::exchange(facet_marks_[other], mark_) != mark_ && belongs(other)) found.push_back(other);
    }
  }
  return found;
}

template <class Allowed>
std::vector<Vec3> Grower::support_of(const ExactSurface& surface, const std::vector<int>& facets,
                                     const Allowed& allowed) {
  std::vector<Vec3> points;
  ++mark_;
  for (const int facet : facets) {
    for (const int vertex : facets_[facet].vertices) {
      if (std::exchange(vertex_marks_[vertex], mark_) == mark_) continue;
      const Vec3& point = facets_.mesh.points[vertex];
      const double distance = distance_to(surface, point);
      if (distance < noise_ || distance < allowed(point)) points.push_back(point);
    }
  }
  return points;
}

// A few points may have come in that are near the surface but not on it; more, if facets are clipped.
bool Grower::refit(ExactSurface& surface, std::vector<Vec3>& points, bool clipped) const {
  if (points.size() > most_fitted_points) points = pick(points, random_subset(points.size(), most_fitted_points));
  const std::size_t fewest =
      std::max<std::size_t>(freedoms_of(surface.type) + 3, points.size() * (clipped ? 6 : 8) / 10);
  for (;;) {
    surface = fit_surface(surface, points);
    const double worst = largest_distance(surface, points);
    if (!is_plausible(surface)) return false;
    if (worst < noise_) return true;
    std::erase_if(points,
                  [&](const Vec3& point) { return !(distance_to(surface, point) < std::max(0.7 * worst, noise_)); });
    if (points.size() < fewest) return false;
  }
}

std::optional<Candidate> Grower::grow(ExactSurface surface, int seed) {
  if (!is_plausible(surface)) return std::nullopt;
  surface.reference = perpendicular_to(surface.axis);
  surface.hollow = false;
  const Offset middle = offset_from(surface, centre_of(facets_.mesh, facets_[seed].triangles[0]));
  surface.hollow = middle.normal.dot(facets_[seed].normal) < 0;
  const auto roughly = [reach = first_reach_in_sags * std::abs(middle.distance) + 2 * noise_](const Vec3&) {
    return reach;
  };
  const auto is_clipped = [&](int facet) { return facets_[facet].vertices.size() > 4; };

  Candidate candidate{surface, flood(surface, seed, first_facets, roughly)};
  if (candidate.facets.size() < 2) return std::nullopt;
  std::vector<Vec3> points = support_of(surface, candidate.facets, roughly);
  if (points.size() < std::max(5, freedoms_of(surface.type) - 1) + (surface.type == SurfaceType::sphere))
    return std::nullopt;
  // Any three rings lie on a torus: such a guess is not worth following all the way round.
  if (surface.type == SurfaceType::torus)
    if (const auto [count, even] = stations_of(surface, points, 1, noise_); count < 3 + !even) return std::nullopt;
  for (std::size_t known = 0; candidate.facets.size() > known;) {
    if (!refit(surface, points, std::ranges::any_of(candidate.facets, is_clipped))) {
      if (known == 0) return std::nullopt;
      break;
    }
    candidate.surface = surface;
    const ChangeMatrix covariance = covariance_of(information_of(surface, points));
    const auto predicted = [&](const Vec3& point) {
      const Change gradient = gradient_of(surface, point);
      return noise_ * std::sqrt(1 + std::clamp(gradient.dot(covariance * gradient), 0.0, most_doubt));
    };
    known = candidate.facets.size();
    candidate.facets = flood(surface, seed, 8 * known, predicted);
    points = support_of(surface, candidate.facets, predicted);
  }
  candidate.facets = flood(candidate.surface, seed, SIZE_MAX, [&](const Vec3&) { return 1.5 * noise_; });
  weigh(candidate);
  return candidate;
}

bool Grower::has_adjacent_pair(const std::vector<int>& facets) {
  ++mark_;
  for (const int facet : facets) facet_marks_[facet] = mark_;
  const auto leads_to_member = [&](int h) { return facet_marks_[facets_.across(h)] == mark_; };
  return std::ranges::any_of(facets,
                             [&](int facet) { return std::ranges::any_of(facets_[facet].border, leads_to_member); });
}

void Grower::weigh(Candidate& candidate) {
  candidate.evidence = Evidence::none;
  if (candidate.facets.size() < 2) return;
  std::vector<Chord> chords;
  std::vector<double> turns;
  for (const int facet : candidate.facets)
    turns.push_back(chords.emplace_back(chord_of(facets_, facet, candidate.surface)).turn);
  candidate.step = quantile(std::move(turns), 0.49);
  candidate.turn = candidate.sag = 0;
  std::vector<int> kept;
  for (std::size_t i = 0; i < chords.size(); ++i) {
    if (facets_[candidate.facets[i]].vertices.size() > 3 && chords[i].turn > widest_step_ratio * candidate.step)
      continue;
    kept.push_back(candidate.facets[i]);
    candidate.turn = std::max(candidate.turn, chords[i].turn);
    candidate.sag = std::max(candidate.sag, chords[i].sag);
  }
  candidate.facets = std::move(kept);
  candidate.support = support_of(candidate.surface, candidate.facets, [&](const Vec3&) { return 1.5 * noise_; });
  if (has_adjacent_pair(candidate.facets)) candidate.evidence = evidence_of(candidate, noise_);
}

}  // namespace nurbify
