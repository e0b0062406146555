// The outline is drawn from its lengths and its turns, as in Sawhney and Crane, "Boundary first flattening" (2017).
// Each of its two ends turns by half a circle: at its corners first, and for the rest as an ellipse would.
#include "part/patches/patch_domain.h"

#include <numeric>

#include "core/geometry.h"
#include "core/polyline.h"

namespace nurbify {
namespace {

// Of the point that is farthest from the one half way round.
double tip_of(const std::vector<Vec3>& closed, const std::vector<double>& shares) {
  std::pair<double, double> best{0, 0};
  for (std::size_t i = 0, opposite = 0; shares[i] < 0.5; ++i) {
    while (shares[opposite] < shares[i] + 0.5) ++opposite;
    best = std::max(best, {(closed[i] - closed[opposite]).squaredNorm(), shares[i]});
  }
  return best.second;
}

}  // namespace

std::vector<Vec2> convex_outline(const std::vector<Vec3>& polygon, const std::vector<double>& corners, double area) {
  constexpr double most_turn_of_corners = 0.9 * pi;
  const int count = static_cast<int>(polygon.size());
  std::vector<Vec3> closed = polygon;
  closed.push_back(polygon[0]);
  const std::vector<double> shares = shares_along(closed);
  const double length = distances_along(closed).back(), tip = tip_of(closed, shares);
  const double roundness = std::clamp(4 * pi * area / square(length), 0.02, 1.0);
  const auto step_after = [&](int i) { return shares[(i + count) % count + 1] - shares[(i + count) % count]; };

  std::vector<double> bends(count);
  std::vector<int> ends(count);
  Vec2 of_corners = Vec2::Zero(), of_bends = Vec2::Zero();
  for (int i = 0; i < count; ++i) {
    const double from_tip = std::remainder(shares[i] - tip, 1.0), from_end = std::remainder(from_tip, 0.5);
    ends[i] = std::abs(from_tip) > 0.25;
    bends[i] = (step_after(i - 1) + step_after(i)) / square(square(roundness / 3) + square(from_end));
    of_corners[ends[i]] += corners[i];
    of_bends[ends[i]] += bends[i];
  }
  std::vector<Vec2> outline{Vec2::Zero()};
  double heading = 0;
  for (int i = 0; i < count; ++i) {
    const double taken = std::min(of_corners[ends[i]], most_turn_of_corners);
    heading += taken * corners[i] / (of_corners[ends[i]] + 1e-300) + (pi - taken) * bends[i] / of_bends[ends[i]];
    outline.emplace_back(outline.back() + length * step_after(i) * Vec2(std::cos(heading), std::sin(heading)));
  }
  const Vec2 miss = outline.back();
  outline.pop_back();
  for (int i = 0; i < count; ++i) outline[i] -= shares[i] * miss;

  // The knot lines then run along a strip and across it.
  const Vec2 mean = std::accumulate(outline.begin(), outline.end(), Vec2::Zero().eval()) / count;
  Vec2 grain = Vec2::Zero();
  for (Vec2& place : outline) {
    place -= mean;
    grain += Vec2(square(place.x()) - square(place.y()), 2 * place.x() * place.y());
  }
  for (Vec2& place : outline) place = Eigen::Rotation2Dd(-std::atan2(grain.y(), grain.x()) / 2) * place;
  return outline;
}

}  // namespace nurbify
