// Each type gets a linear estimate from the points and their normals, and is then fitted to the points. The choice is
// by an information criterion.
#include "features/scanned/choose_surface.h"

#include "analytic/fit_surface.h"
#include "core/dense.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

// What a freedom must explain: in all, and of each sample, since errors are never quite independent.
constexpr double price_of_freedom = 8, price_per_sample = 0.04;
// A surface that departs from a simpler one by less is that one with a form error, while it meets the tolerance. Cones
// are drawn with less.
constexpr double widest_warp = radians(1.5), least_draft = radians(0.2);

std::vector<Vec3> points_of(std::span<const ScanSample> samples) {
  std::vector<Vec3> points;
  points.reserve(samples.size());
  for (const ScanSample& sample : samples) points.push_back(sample.point);
  return points;
}

// The centre and the signed radius that bring point - radius * normal closest together, in a projection.
std::pair<Vec3, double> centre_of_normals(std::span<const ScanSample> samples, const Eigen::Matrix3d& projection) {
  Vec3 point = Vec3::Zero(), normal = Vec3::Zero();
  for (const ScanSample& sample : samples) {
    point += sample.point / static_cast<double>(samples.size());
    normal += projection * sample.normal / static_cast<double>(samples.size());
  }
  double spread = 0, agreement = 1e-300;
  for (const ScanSample& sample : samples) {
    const Vec3 offset = projection * (sample.point - point);
    spread += offset.squaredNorm();
    agreement += offset.dot(projection * sample.normal - normal);
  }
  return {point - spread / agreement * normal, spread / agreement};
}

// The axis with that direction which the normals come closest to meeting.
Axis axis_along(const Vec3& direction, std::span<const ScanSample> samples) {
  Eigen::Matrix3d moments = direction * direction.transpose() + 1e-12 * Eigen::Matrix3d::Identity();
  Vec3 pull = Vec3::Zero();
  for (const ScanSample& sample : samples) {
    const Vec3 row = direction.cross(sample.normal);
    moments += row * row.transpose();
    pull += row.dot(sample.point - samples[0].point) * row;
  }
  return {samples[0].point + solve_positive(moments, pull), direction};
}

// The samples as the axis sees them, in the plane of the profile.
std::vector<ScanSample> profile_of(const Axis& axis, std::span<const ScanSample> samples) {
  std::vector<ScanSample> profile;
  for (const ScanSample& sample : samples) {
    const Vec3 outward = axis.direction.cross(sample.point - axis.origin).cross(axis.direction).normalized();
    profile.push_back({axis.profile(sample.point), {sample.normal.dot(outward), sample.normal.dot(axis.direction), 0}});
  }
  return profile;
}

ExactSurface cone_about(const Axis& axis, std::span<const ScanSample> samples) {
  Vec3 point = Vec3::Zero(), normal = Vec3::Zero();
  for (const ScanSample& sample : profile_of(axis, samples)) {
    point += sample.point / static_cast<double>(samples.size());
    normal += sample.normal;
  }
  const Vec3 along = 1e-3 * Vec3(-normal.y(), normal.x(), 0).normalized();
  return axis.cone_through(point - along, point + along);
}

ExactSurface torus_about(const Axis& axis, std::span<const ScanSample> samples) {
  const auto [centre, radius] = centre_of_normals(profile_of(axis, samples), Eigen::Matrix3d::Identity());
  return {.type = SurfaceType::torus,
          .origin = axis.origin + centre.y() * axis.direction,
          .axis = axis.direction,
          .radius = centre.x(),
          .minor_radius = std::abs(radius)};
}

// A tube's centre line lies its radius under the samples.
Axis axis_of_bent(const ExactSurface& tube, std::span<const ScanSample> samples) {
  const double depth = (tube.hollow ? -1 : 1) * (tube.type == SurfaceType::torus ? tube.minor_radius : tube.radius);
  std::vector<Vec3> spine;
  for (const ScanSample& sample : samples) spine.emplace_back(sample.point - depth * sample.normal);
  return axis_along(principal_axes(spine).normal(), samples);
}

// A narrow band is a sphere as well as a cone, and spheres are the rarer.
double complexity_of(SurfaceType type) { return type == SurfaceType::sphere ? 6.5 : freedoms_of(type); }

// A narrow flat with blunted edges passes for a strip along a ruling of some cone, and two that meet for two strips of
// one. A cone that was drawn shows more of its turn, or is wider than it is long.
bool is_seen_in_strips(const ExactSurface& cone, std::span<const ScanSample> samples) {
  constexpr double least_turn = radians(50), widest_gap = radians(30), least_aspect = 0.3;
  std::vector<double> heights, angles;
  for (const ScanSample& sample : samples) heights.push_back(parameters_of(cone, sample.point).y());
  const double middle = median(heights);
  for (std::size_t i = 0; i < samples.size(); ++i)
    if (heights[i] >= middle) angles.push_back(parameters_of(cone, samples[i].point).x());
  std::ranges::sort(angles);
  angles.push_back(angles[0] + 2 * pi);
  double seen = 0, widest_run = 0;
  for (double run = 0, last = angles[0]; const double angle : angles) {
    const double step = angle - std::exchange(last, angle);
    run = step < widest_gap ? run + step : 0;
    seen += step < widest_gap ? step : 0;
    widest_run = std::max(widest_run, run);
  }
  const auto [low, high] = std::ranges::minmax(heights);
  return widest_run * std::cos(cone.half_angle) < least_turn && seen < pi &&
         widest_run * (cone.radius + middle * std::sin(cone.half_angle)) < least_aspect * (high - low);
}

ExactSurface facing_as(ExactSurface surface, std::span<const ScanSample> samples) {
  double agreement = 0;
  for (std::size_t i = 0; i < samples.size(); i += 1 + samples.size() / 16)
    agreement += offset_from(surface, samples[i].point).normal.dot(samples[i].normal);
  if (agreement < 0 && is_plane(surface)) surface.axis = -surface.axis;
  if (agreement < 0 && !is_plane(surface)) surface.hollow = !surface.hollow;
  return surface;
}

bool differs_by_form_error(const Choice& simple, const Choice& complex, std::span<const ScanSample> samples,
                           double tolerance) {
  const bool is_draft = simple.surface.type == SurfaceType::cylinder && complex.surface.type == SurfaceType::cone;
  double angles = 0;
  for (const ScanSample& sample : samples)
    angles += (offset_from(simple.surface, sample.point).normal - offset_from(complex.surface, sample.point).normal)
                  .squaredNorm();
  return simple.rms < 0.38 * tolerance &&
         angles < square(is_draft ? least_draft : widest_warp) * static_cast<double>(samples.size());
}

}  // namespace

Choice refitted(const ExactSurface& start, std::span<const ScanSample> samples, double noise) {
  if (!is_sound(start)) return judged(start, samples, noise);
  return judged(facing_as(fit_surface(start, points_of(samples)), samples), samples, noise);
}

// One row of points leaves the tilt about that row to the normals.
Choice plane_through(std::span<const ScanSample> samples, double noise) {
  ExactSurface plane{.axis = Vec3::Zero()};
  for (const ScanSample& sample : samples) {
    plane.origin += sample.point / static_cast<double>(samples.size());
    plane.axis += sample.normal;
  }
  plane.axis = plane.axis.isZero(0) ? samples[0].normal : plane.axis.normalized();
  plane.reference = perpendicular_to(plane.axis);
  return std::ranges::min(refitted(plane, samples, noise), judged(plane, samples, noise), {}, &Choice::cost);
}

Choice choose_surface(std::span<const ScanSample> samples, const std::optional<ExactSurface>& known,
                      const Accuracy& scan) {
  const auto count = static_cast<double>(samples.size());
  std::array<Choice, 5> best;  // of each type
  best.fill({{}, HUGE_VAL, HUGE_VAL});
  const auto of = [&](SurfaceType type) -> Choice& { return best[static_cast<int>(type)]; };
  const auto improve = [&](Choice& kept, const ExactSurface& start) {
    if (count < freedoms_of(start.type) + 4) return;
    const Choice choice = refitted(start, samples, scan.noise);
    if (choice.cost < kept.cost && !(start.type == SurfaceType::cone && is_seen_in_strips(choice.surface, samples)))
      kept = choice;
  };
  const auto consider = [&](const ExactSurface& start) { improve(of(start.type), start); };

  Eigen::Matrix3d normals = Eigen::Matrix3d::Zero();
  Vec3 mean = Vec3::Zero();
  std::vector<NormalLine> lines;
  for (const ScanSample& sample : samples) {
    normals += sample.normal * sample.normal.transpose() / count;
    mean += sample.normal / count;
    lines.push_back({sample.point, sample.normal, 1});
  }
  std::vector<Axis> axes{
      axes_of_revolution(lines)[0],
      axis_along(principal_axes(Eigen::Matrix3d(normals - mean * mean.transpose())).normal(), samples)};
  if (known && !is_plane(*known) && known->type != SurfaceType::sphere) axes.push_back({known->origin, known->axis});
  const auto consider_known = [&](SurfaceType type) {
    if (known && known->type == type) consider(*known);
  };

  // Faces grow one at a time, so the work of one choice is shared. Each half has types of its own.
  Choice bent_tube = of(SurfaceType::torus);
  const auto fit_ruled = [&] {
    consider_known(SurfaceType::cylinder);
    const Vec3 along = principal_axes(normals).normal();
    const auto [on_axis, width] = centre_of_normals(samples, Eigen::Matrix3d::Identity() - along * along.transpose());
    consider({.type = SurfaceType::cylinder, .origin = on_axis, .axis = along, .radius = std::abs(width)});
    consider_known(SurfaceType::cone);
    for (const Axis& axis : axes) consider(cone_about(axis, samples));
    if (std::isfinite(of(SurfaceType::cone).cost)) consider(as_cylinder(of(SurfaceType::cone).surface));
    if (std::isfinite(of(SurfaceType::cylinder).cost))
      improve(bent_tube, torus_about(axis_of_bent(of(SurfaceType::cylinder).surface, samples), samples));
  };
  const auto fit_others = [&] {
    of(SurfaceType::plane) = plane_through(samples, scan.noise);
    consider_known(SurfaceType::sphere);
    const auto [centre, radius] = centre_of_normals(samples, Eigen::Matrix3d::Identity());
    consider({.type = SurfaceType::sphere, .origin = centre, .radius = std::abs(radius)});
    consider_known(SurfaceType::torus);
    for (const Axis& axis : axes) consider(torus_about(axis, samples));
  };
  in_parallel(fit_ruled, fit_others);
  if (bent_tube.cost < of(SurfaceType::torus).cost) of(SurfaceType::torus) = bent_tube;

  const double level = std::max(0.5, std::ranges::min(best, {}, &Choice::cost).cost);
  const Choice chosen = std::ranges::min(best, {}, [&](const Choice& choice) {
    return choice.cost / level + (price_of_freedom / count + price_per_sample) * complexity_of(choice.surface.type);
  });
  for (const SurfaceType type : {SurfaceType::plane, SurfaceType::cylinder, SurfaceType::cone, SurfaceType::sphere})
    if (complexity_of(type) < complexity_of(chosen.surface.type) &&
        differs_by_form_error(of(type), chosen, samples, scan.tolerance))
      return of(type);
  return chosen;
}

std::optional<Choice> choose_about(const Axis& axis, std::span<const ScanSample> samples, const Choice& free,
                                   const Accuracy& scan) {
  constexpr int freedoms_of_axis = 4;
  const double price =
      std::max(0.5, free.cost) * (price_of_freedom / static_cast<double>(samples.size()) + price_per_sample);
  const ExactSurface cone = cone_about(axis, samples);
  std::optional<Choice> best;
  double least = free.cost + price * complexity_of(free.surface.type);
  for (const ExactSurface& start : {as_cylinder(cone), cone, torus_about(axis, samples)}) {
    if (!(judged(facing_as(start, samples), samples, scan.noise).rms < 3 * scan.tolerance)) continue;
    const Choice choice = judged(facing_as(fit_surface(start, points_of(samples), true), samples), samples, scan.noise);
    // A ball's zone is a torus about any axis through its centre.
    if (choice.surface.type == SurfaceType::torus && choice.surface.radius < 0.1 * choice.surface.minor_radius)
      continue;
    if (const double score = choice.cost + price * (complexity_of(start.type) - freedoms_of_axis); score < least)
      std::tie(best, least) = std::pair(choice, score);
  }
  return best;
}

}  // namespace nurbify
