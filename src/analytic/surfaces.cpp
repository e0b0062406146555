// All but the plane are a line or a circle, the profile, turned about the axis. Each question is answered in the
// profile's plane, whose coordinates are the distance from the axis and the height along it.
#include "analytic/surfaces.h"

#include "spline/knots.h"
#include "spline/unit_circle.h"

namespace nurbify {
namespace {

// A torus whose ring is no wider than this share of its tube reaches the axis.
constexpr double widest_closed_ring = 1 + 1e-9;

Vec3 second_direction(const ExactSurface& surface) {
  return (surface.hollow ? -1 : 1) * surface.axis.cross(surface.reference);
}

struct ProfileCircle {
  double centre, radius;
};

ProfileCircle profile_circle(const ExactSurface& surface) {
  if (surface.type == SurfaceType::sphere) return {0, surface.radius};
  return {surface.radius, surface.minor_radius};
}

Vec2 profile_direction(const ExactSurface& surface) {
  if (surface.type == SurfaceType::cylinder) return {0, 1};
  return {std::sin(surface.half_angle), std::cos(surface.half_angle)};
}

std::pair<Vec2, Vec2> profile_and_slope(const ExactSurface& surface, double v) {
  if (!is_angle(surface, 1)) {
    const Vec2 direction = profile_direction(surface);
    return {Vec2(surface.radius, 0) + v * direction, direction};
  }
  const auto [centre, radius] = profile_circle(surface);
  const Vec2 spoke(radius * std::cos(v), radius * std::sin(v));
  return {Vec2(centre, 0) + spoke, {-spoke.y(), spoke.x()}};
}

}  // namespace

Vec3 perpendicular_to(const Vec3& direction) {
  // The first coordinate axis that is well away from the direction; the limit is one that drawings seldom sit on.
  const Vec3 seed = std::abs(direction.x()) < 0.83 ? Vec3::UnitX() : Vec3::UnitY();
  return (seed - seed.dot(direction) * direction).normalized();
}

bool is_periodic(const ExactSurface& surface, int direction) {
  return direction == 0 ? !is_plane(surface) : surface.type == SurfaceType::torus && !pole_of(surface, false);
}

std::optional<double> pole_of(const ExactSurface& surface, bool upper) {
  if (surface.type == SurfaceType::cone && !upper) return -surface.radius / std::sin(surface.half_angle);
  const auto [centre, radius] = profile_circle(surface);
  if (!is_angle(surface, 1) || centre > widest_closed_ring * radius) return std::nullopt;
  return (upper ? 1 : -1) * (centre * widest_closed_ring > radius ? pi : std::acos(-centre / radius));
}

Tangents tangents_at(const ExactSurface& surface, const Vec2& uv) {
  const Vec3 &x = surface.reference, y = second_direction(surface);
  if (is_plane(surface)) return {surface.origin + uv.x() * x + uv.y() * y, x, y};
  const double cosine = std::cos(uv.x()), sine = std::sin(uv.x());
  const Vec3 outward = cosine * x + sine * y;
  const auto [profile, slope] = profile_and_slope(surface, uv.y());
  return {surface.origin + profile.x() * outward + profile.y() * surface.axis, profile.x() * (cosine * y - sine * x),
          slope.x() * outward + slope.y() * surface.axis};
}

Vec2 parameters_of(const ExactSurface& surface, const Vec3& point, const Vec2& near) {
  const Vec3 offset = point - surface.origin;
  const Vec2 flat(offset.dot(surface.reference), offset.dot(second_direction(surface)));
  if (is_plane(surface)) return flat;
  const auto beside = [](double angle, double other) {
    return angle + 2 * pi * std::round((other - angle) / (2 * pi));
  };
  const double u = beside(std::atan2(flat.y(), flat.x()), near.x()), height = offset.dot(surface.axis);
  if (!is_angle(surface, 1)) return {u, Vec2(flat.norm() - surface.radius, height).dot(profile_direction(surface))};
  return {u, beside(std::atan2(height, flat.norm() - profile_circle(surface).centre), near.y())};
}

Offset offset_from(const ExactSurface& surface, const Vec3& point) {
  const Vec3 &origin = surface.origin, &axis = surface.axis;
  double x = point[0] - origin[0], y = point[1] - origin[1], z = point[2] - origin[2];
  const double height = x * axis[0] + y * axis[1] + z * axis[2];
  if (is_plane(surface)) return {height, axis};
  x -= height * axis[0], y -= height * axis[1], z -= height * axis[2];
  const double reach = std::sqrt(x * x + y * y + z * z);
  const ExactProfile profile(surface);
  const auto [distance, outward, upward] =
      profile.is_circle() ? profile.from_circle(reach, height) : profile.from_line(reach, height);
  if (!(reach > 0)) x = surface.reference[0], y = surface.reference[1], z = surface.reference[2];
  const double scale = reach > 0 ? outward / reach : outward;
  return {distance, {scale * x + upward * axis[0], scale * y + upward * axis[1], scale * z + upward * axis[2]}};
}

Surface spline_of(const ExactSurface& surface, const Box2& box) {
  const Vec2 &low = box.min(), &high = box.max();
  Curve2 profile{knots_from_breaks(1, {low.y(), high.y()})};
  if (is_plane(surface))
    return {knots_from_breaks(1, {low.x(), high.x()}),
            profile.knots,
            {point_at(surface, low), point_at(surface, {low.x(), high.y()}), point_at(surface, {high.x(), low.y()}),
             point_at(surface, high)}};
  if (is_angle(surface, 1)) {
    const auto [centre, radius] = profile_circle(surface);
    profile = unit_circle(low.y(), high.y());
    for (Vec2& point : profile.points) point = Vec2(centre, 0) + radius * point;
  } else {
    profile.points = {profile_and_slope(surface, low.y()).first, profile_and_slope(surface, high.y()).first};
  }
  const Curve2 turn = unit_circle(low.x(), high.x());
  Surface spline{turn.knots, profile.knots};
  for (const Vec2& way : turn.points) {
    const Vec3 outward = way.x() * surface.reference + way.y() * second_direction(surface);
    for (const Vec2& at : profile.points)
      spline.points.emplace_back(surface.origin + at.x() * outward + at.y() * surface.axis);
  }
  return spline;
}

}  // namespace nurbify
