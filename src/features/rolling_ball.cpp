#include "features/rolling_ball.h"

#include <map>
#include <numeric>

#include "analytic/surfaces.h"
#include "features/contacts.h"
#include "features/refit.h"
#include "features/revolution.h"

namespace nurbify {

double RollingBall::Seat::share_of(const Vec3& point) const {
  const Vec3 axis = first.cross(second).normalized(), middle = first + second, arm = point - centre;
  return 0.5 + std::atan2(middle.cross(arm).dot(axis), middle.dot(arm)) / angle_between(first, second);
}

RollingBall::Seat RollingBall::seat_near(const Vec3& point) const {
  constexpr int most_steps = 8;
  const double side = radius > 0 ? 1 : -1;
  Seat seat{point};
  for (int step = 0; step < most_steps; ++step) {
    const Offset p = offset_from(*a, seat.centre), q = offset_from(*b, seat.centre);
    const double cosine = std::clamp(p.normal.dot(q.normal), -0.99, 0.99), s = p.distance + radius,
                 t = q.distance + radius;
    seat = {seat.centre - ((s - cosine * t) * p.normal + (t - cosine * s) * q.normal) / (1 - square(cosine)),
            side * p.normal, side * q.normal};
    if (std::abs(s) + std::abs(t) < 1e-9) break;
  }
  return seat;
}

double RollingBall::distance_of(const Vec3& point) const {
  const Seat seat = seat_near(point);
  const double share = seat.share_of(point);
  if (share < 0 || share > 1) return distance_to(share < 0 ? *a : *b, point);
  return std::abs((point - seat.centre).norm() - std::abs(radius));
}

std::optional<ExactSurface> RollingBall::track(std::span<const Vec3> points, double leeway) const {
  std::vector<Vec3> spine;
  Vec3 middle = Vec3::Zero(), along = Vec3::Zero();
  for (const Vec3& point : points) {
    const Seat seat = seat_near(point);
    middle += spine.emplace_back(seat.centre) / static_cast<double>(points.size());
    along += seat.first.cross(seat.second);
  }
  std::optional<ExactSurface> best;
  const auto consider = [&](ExactSurface surface, const auto& distance_from_spine) {
    double farthest = 0;
    for (const Vec3& point : spine) farthest = std::max(farthest, distance_from_spine(point));
    surface.reference = perpendicular_to(surface.axis);
    surface.hollow = radius < 0;
    if (farthest < leeway) std::tie(best, leeway) = std::pair(surface, farthest);
  };
  along.normalize();
  consider({.type = SurfaceType::cylinder, .origin = middle, .axis = along, .radius = std::abs(radius)},
           [&](const Vec3& point) { return (point - middle).cross(along).norm(); });
  for (const ExactSurface* neighbour : {a, b}) {
    if (is_plane(*neighbour) || neighbour->type == SurfaceType::sphere) continue;
    const Axis axis{neighbour->origin, neighbour->axis};
    Vec3 place = Vec3::Zero();
    for (const Vec3& point : spine) place += axis.profile(point) / static_cast<double>(spine.size());
    // A ball as wide as the fillet that it rolls in stands still, and leaves a corner.
    if (place.x() < std::abs(radius) / 4) continue;
    consider({.type = SurfaceType::torus,
              .origin = axis.origin + place.y() * axis.direction,
              .axis = axis.direction,
              .radius = place.x(),
              .minor_radius = std::abs(radius)},
             [&](const Vec3& point) { return (axis.profile(point) - place).norm(); });
  }
  return best;
}

// The largest go first, since a fillet may roll along another.
void seat_fillets(const Scan& mesh, const std::vector<LabelChain>& chains, double blur, double leeway,
                  std::vector<Region>& regions) {
  constexpr double exact = 1e-8, already_seated = 1e-7;
  const std::vector<std::map<int, std::size_t>> contacts = near_contacts(mesh, chains, blur, regions);
  for (const int index : order_by_area(regions, Order::falling)) {
    Region& region = regions[index];
    const SurfaceType type = region.surface.type;
    if (contacts[index].size() < 2 || (type != SurfaceType::cylinder && type != SurfaceType::torus) ||
        region.support.empty())
      continue;
    const std::vector<int> sides = longest_first(contacts[index]);
    const RollingBall ball{&regions[sides[0]].surface, &regions[sides[1]].surface,
                           (region.surface.hollow ? -1 : 1) * size_of(region.surface)};
    const std::optional<ExactSurface> track = ball.track(region.support, exact);
    if (!track || track->type != type) continue;
    if (const double shift = largest_shift(region, *track); shift > already_seated && shift < leeway)
      region.surface = *track;
  }
}

}  // namespace nurbify
