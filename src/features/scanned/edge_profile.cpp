// In the plane of the section the edge is at the origin, and the faces leave it downward, alike on both sides.
#include "features/scanned/edge_profile.h"

#include "analytic/surfaces.h"
#include "features/revolution.h"

namespace nurbify {
namespace {

class EdgeSection {
 public:
  EdgeSection(const RollingBall& ball, std::span<const Vec3> points, double blur_reach) : reach_(blur_reach) {
    const double side = ball.radius > 0 ? 1 : -1;
    std::vector<Vec2> heights;
    for (const Vec3& point : points) {
      const Offset first = offset_from(*ball.a, point), second = offset_from(*ball.b, point);
      heights.emplace_back(side * first.distance, side * second.distance);
      half_ += angle_between(first.normal, second.normal) / 2 / static_cast<double>(points.size());
    }
    for (const Vec2& height : heights)
      points_.emplace_back((height.y() - height.x()) / (2 * std::sin(half_)), height.sum() / (2 * std::cos(half_)));
  }

  // Of the profile, smoothed along its length.
  double rms_of(bool is_chamfer, const Vec2& radii) const {
    constexpr int steps = 24, taps = 3;
    const Vec2 from = radii.x() * std::tan(half_) * Vec2(-std::cos(half_), -std::sin(half_)),
               to = radii.y() * std::tan(half_) * Vec2(std::cos(half_), -std::sin(half_));
    const double radius = radii.x(), length = is_chamfer ? (to - from).norm() : 2 * half_ * radius;
    const auto sharp_at = [&](double s) -> Vec2 {
      if (s < 0) return from - s * from.normalized();
      if (s > length) return to + (s - length) * to.normalized();
      if (is_chamfer) return from + s / length * (to - from);
      return radius * Vec2(std::sin(s / radius - half_), std::cos(s / radius - half_) - 1 / std::cos(half_));
    };
    std::vector<Vec2> profile;
    for (int i = -1; i <= steps + 1; ++i) {
      const double s = i < 0 ? -1 : i > steps ? 1 : std::lerp(-reach_, length + reach_, 1.0 * i / steps);
      Vec2& mean = profile.emplace_back(Vec2::Zero());
      for (int k = -taps; k <= taps; ++k) mean += sharp_at(s + reach_ * k / (taps + 0.5)) / (2 * taps + 1);
    }
    double squares = 0;
    for (const Vec2& point : points_) {
      const auto next = std::ranges::lower_bound(profile.begin() + 1, profile.end() - 1, point.x(), {},
                                                 [](const Vec2& p) { return p.x(); });
      squares += square(cross((next[0] - next[-1]).normalized(), point - next[-1]));
    }
    return std::sqrt(squares / static_cast<double>(points_.size()));
  }

 private:
  double reach_, half_ = 0;  ///< half the angle between the normals
  std::vector<Vec2> points_;
};

// By a pattern search on the logarithms of the radii.
EdgeProfile best_profile(const EdgeSection& section, bool is_chamfer, bool is_even, const Vec2& start) {
  constexpr double finest_step = 2e-3;
  constexpr int most_moves = 60;
  EdgeProfile best{is_chamfer, start, section.rms_of(is_chamfer, start)};
  int moves = 0;
  for (double step = 0.2; step > finest_step && moves < most_moves; ++moves) {
    const EdgeProfile last = best;
    for (const Vec2& way : {Vec2(1, 1), Vec2(-1, -1), Vec2(1, -1), Vec2(-1, 1)}) {
      const Vec2 radii = last.radii.array() * (step * way.array()).exp();
      if (is_even && way.x() != way.y()) break;
      if (const double rms = section.rms_of(is_chamfer, radii); rms < best.rms) best = {is_chamfer, radii, rms};
    }
    if (best.rms == last.rms) step /= 2;
  }
  return best;
}

}  // namespace

EdgeProfile fit_edge_profile(const RollingBall& ball, std::span<const Vec3> points, double blur_reach) {
  constexpr double price_of_curvature = 1.02, price_of_second_radius = 1.1;
  const EdgeSection section(ball, points, blur_reach);
  const EdgeProfile fillet = best_profile(section, false, true, Vec2::Constant(std::abs(ball.radius))),
                    even = best_profile(section, true, true, 0.7 * fillet.radii),
                    uneven = best_profile(section, true, false, even.radii),
                    simple = even.rms < price_of_curvature * fillet.rms ? even : fillet;
  return price_of_second_radius * uneven.rms < simple.rms ? uneven : simple;
}

ExactSurface chamfer_surface(const RollingBall& ball, const EdgeProfile& profile, const ExactSurface& track,
                             const Vec3& near) {
  const auto seat_of = [&](double radius) {
    return RollingBall{ball.a, ball.b, std::copysign(radius, ball.radius)}.seat_near(near);
  };
  const RollingBall::Seat first = seat_of(profile.radii.x()), second = seat_of(profile.radii.y());
  const Vec3 from = first.centre + profile.radii.x() * first.first,
             to = second.centre + profile.radii.y() * second.second;
  const Axis axis{track.origin, track.axis};
  ExactSurface surface =
      track.type == SurfaceType::torus
          ? axis.cone_through(axis.profile(from), axis.profile(to))
          : ExactSurface{.origin = (from + to) / 2, .axis = track.axis.cross(to - from).normalized()};
  if (offset_from(surface, from).normal.dot(offset_from(*ball.a, from).normal + offset_from(*ball.b, to).normal) < 0) {
    if (is_plane(surface)) surface.axis = -surface.axis;
    surface.hollow = !is_plane(surface);
  }
  surface.reference = perpendicular_to(surface.axis);
  return surface;
}

}  // namespace nurbify
