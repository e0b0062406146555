#include "features/scanned/filleted_step.h"

#include "features/relation.h"
#include "features/rolling_ball.h"

namespace nurbify {
namespace {

// Square to the floor, and tangent to the round face on the side where the points are.
ExactSurface wall_beside(const ExactSurface& round, const ExactSurface& floor, const std::vector<Vec3>& points) {
  const auto across = [&](const Vec3& point) -> Vec3 {
    return round.type == SurfaceType::torus ? off_axis(round, point).normalized()
                                            : round.axis.cross(floor.axis).normalized();
  };
  double lean = 0;
  for (const Vec3& point : points) lean += offset_from(round, point).normal.dot(across(point));
  const double facing = lean > 0 ? 1 : -1, side = round.hollow ? -facing : facing;
  ExactSurface wall{.origin = round.origin + side * round.radius * across(points[0]),
                    .axis = facing * across(points[0])};
  if (round.type == SurfaceType::torus)
    wall = {.type = SurfaceType::cylinder,
            .origin = round.origin,
            .axis = floor.axis,
            .radius = round.radius + side * round.minor_radius,
            .hollow = facing < 0};
  wall.reference = perpendicular_to(wall.axis);
  return wall;
}

ExactSurface moved_out(ExactSurface wall, double by) {
  if (is_plane(wall)) wall.origin += by * wall.axis;
  if (!is_plane(wall)) wall.radius += by;
  return wall;
}

}  // namespace

std::optional<FilletedStep> fit_filleted_step(const ExactSurface& round, const ExactSurface& floor,
                                              const ExactSurface& top, std::vector<Vec3> points,
                                              const Samples& samples) {
  constexpr double widest_skew = radians(3), most_misfit_left = 0.7;
  const bool is_torus = round.type == SurfaceType::torus;
  const double radius = size_of(round), side = round.hollow ? -1 : 1;
  const double height = -side * offset_from(floor, nearest_point(top, points[0])).distance;
  if ((!is_torus && round.type != SurfaceType::cylinder) || !is_plane(floor) || !is_plane(top) ||
      (floor.axis - top.axis).norm() > widest_skew || height < radius ||
      (is_torus ? round.axis.cross(floor.axis).norm() : std::abs(round.axis.dot(floor.axis))) > widest_skew)
    return std::nullopt;
  std::erase_if(points, [&](const Vec3& point) { return distance_to(top, point) < samples.blunting; });
  if (points.size() < 20) return std::nullopt;

  const ExactSurface first = wall_beside(round, floor, points);
  const auto misfit = [&](const Vec2& shift_and_radius) {
    const ExactSurface wall = moved_out(first, shift_and_radius.x());
    const RollingBall ball{&floor, &wall, side * shift_and_radius.y()};
    double sum = 0;
    for (const Vec3& point : points) sum += square(ball.distance_of(point));
    return sum;
  };
  Vec2 best(0, radius);
  double least = misfit(best), own = 0;
  for (double step = radius / 8; step > samples.noise / 20;) {
    const double last = least;
    for (const Vec2& way : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)})
      if (const Vec2 next = best + step * way; next.y() > radius / 3 && next.y() < height && misfit(next) < least)
        least = misfit(best = next);
    if (least == last) step /= 2;
  }
  for (const Vec3& point : points) own += square(distance_to(round, point));
  if (least > most_misfit_left * own || height - best.y() < samples.spacing) return std::nullopt;
  const ExactSurface wall = moved_out(first, best.x());
  const std::optional<ExactSurface> fillet =
      RollingBall{&floor, &wall, side * best.y()}.track(points, samples.tolerance / 3);
  return fillet ? std::optional(FilletedStep{wall, *fillet}) : std::nullopt;
}

}  // namespace nurbify
