#include "features/scanned/fillets.h"

#include <set>

#include "core/progress.h"
#include "core/random.h"
#include "features/scanned/edge_profile.h"
#include "features/scanned/filleted_step.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

// In blurs. A wider fillet shows its own surface, or at least its own borders.
constexpr double widest_fillet = 4, widest_unseen_arc = 2.5;
constexpr double flattest_wedge = radians(20);

std::optional<RollingBall> best_ball(const ExactSurface& a, const ExactSurface& b, const std::vector<Vec3>& points,
                                     double blur) {
  double depth = 0, bend = 0;
  for (const Vec3& point : points) {
    const Offset p = offset_from(a, point), q = offset_from(b, point);
    depth -= p.distance + q.distance;
    bend += angle_between(p.normal, q.normal) / static_cast<double>(points.size());
  }
  if (bend < flattest_wedge || bend > pi - flattest_wedge) return std::nullopt;
  const auto ball = [&](double exponent) {
    return RollingBall{&a, &b, std::copysign(blur * std::exp(exponent), depth)};
  };
  const auto misfit = [&](double exponent) {
    double sum = 0;
    for (const Vec3& point : points) sum += square(ball(exponent).distance_of(point));
    return sum;
  };
  constexpr double accuracy = 2e-3;
  double low = std::log(0.2), high = std::log(2 * widest_fillet / bend);
  while (high - low > accuracy) {
    const double middle = (low + high) / 2;
    (misfit(middle) < misfit(middle + accuracy / 10) ? high : low) = middle;
  }
  return ball(low);
}

class FilletRoller {
 public:
  FilletRoller(const Samples& samples, Regions& regions, const std::vector<Extent>& extents)
      : samples_(samples), mesh_(samples.mesh), regions_(regions), extents_(extents), is_settled_(extents.size()) {}

  void roll(int index) {
    if (is_settled_[index] || !is_narrow(index) || is_flat(index)) return;
    const std::vector<ScanSample> some = samples_of(index);
    std::vector<Vec3> points;
    for (const ScanSample& sample : some) points.push_back(sample.point);
    std::vector<int> sides = longest_first(extents_[index].borders);
    sides.resize(std::min<std::size_t>(4, sides.size()));
    std::optional<Fillet> best;
    double least = worst_cost_for(index, some);
    for (std::size_t j = 1; j < sides.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        const int a = sides[i], b = sides[j];
        const std::optional<RollingBall> ball = best_ball(surface(a), surface(b), points, samples_.blur());
        const std::optional<ExactSurface> track = ball ? ball->track(points, samples_.tolerance / 3) : std::nullopt;
        if (!track) continue;
        if (bevel(index, *ball, *track)) return;
        if (const double cost = judged(*track, some, samples_.noise).cost; cost < least)
          std::tie(best, least) = std::pair(Fillet{index, a, b, *ball, *track}, cost / 1.2);
      }
    }
    if (!best) {
      if (sides.size() > 1 && !part_from_wall(index, sides[0], sides[1])) part_from_wall(index, sides[1], sides[0]);
      return;
    }
    unblur(*best, points);
    regions_.list[index].surface = best->track;
    // The crown of the arc moves by this share of a change in the radius.
    const RollingBall::Seat seat = best->ball.seat_near(points[0]);
    const double bend = angle_between(seat.first, seat.second);
    const double leverage = 1 / std::cos(bend / 2) - 1;
    regions_.list[index].radius_doubt = regions_.list[index].noise / leverage;
    is_settled_[index] = true;
    if (std::abs(best->ball.radius) * bend < widest_unseen_arc * samples_.blur()) fillets_.push_back(*best);
    for (const auto& [other, length] : extents_[index].borders) {
      if (is_settled_[other] || other == best->a || other == best->b || !is_narrow(other)) continue;
      const std::vector<ScanSample> own = samples_of(other);
      if (!(judged(best->track, own, samples_.noise).cost < worst_cost_for(other, own))) continue;
      is_settled_[other] = true;
      std::ranges::replace(regions_.of_triangle, other, index);
    }
  }

  void relabel() {
    std::vector<std::vector<int>> triangles(extents_.size() + walls_.size());
    for (int t = 0; t < mesh_.triangles.size(); ++t) triangles[regions_.of_triangle[t]].push_back(t);
    for (const Fillet& fillet : fillets_) follow_contacts(fillet, std::move(triangles[fillet.region]));
    std::ranges::move(walls_, std::back_inserter(regions_.list));
  }

 private:
  struct Fillet {
    int region, a, b;
    RollingBall ball;
    ExactSurface track;
  };

  const ExactSurface& surface(int region) const { return regions_.list[region].surface; }

  bool is_narrow(int index) const {
    return !extents_[index].clean.empty() &&
           2 * regions_.list[index].area < widest_fillet * samples_.blur() * extents_[index].perimeter();
  }

  std::vector<Vec3> points_all_over(int index) const {
    std::vector<int> vertices = extents_[index].inner;
    std::ranges::copy(extents_[index].rim, std::back_inserter(vertices));
    return pick(mesh_.points, pick(vertices, random_subset(vertices.size(), 3 * samples_for_choice)));
  }

  std::optional<EdgeProfile> profile_of(int index, const RollingBall& ball) const {
    constexpr double scanner_reach = 0.7;  // in spacings
    const EdgeProfile profile =
        fit_edge_profile(ball, points_all_over(index), samples_.is_blunted * scanner_reach * samples_.spacing);
    return profile.rms < samples_.noise + samples_.spacing / 20 ? std::optional(profile) : std::nullopt;
  }

  // The scanner's rounding makes a small fillet seem larger.
  void unblur(Fillet& fillet, const std::vector<Vec3>& points) const {
    const std::optional<EdgeProfile> profile = profile_of(fillet.region, fillet.ball);
    if (!profile || profile->is_chamfer) return;
    const RollingBall ball{fillet.ball.a, fillet.ball.b, std::copysign(profile->radii.x(), fillet.ball.radius)};
    if (const std::optional<ExactSurface> track = ball.track(points, samples_.tolerance / 3))
      std::tie(fillet.ball, fillet.track) = std::pair(ball, *track);
  }

  // True if the region is a fillet and a wall together. The wall becomes a region.
  bool part_from_wall(int index, int floor, int top) {
    const std::vector<Vec3> points = points_all_over(index);
    const std::optional<FilletedStep> step =
        fit_filleted_step(surface(index), surface(floor), surface(top), points, samples_);
    if (!step) return false;
    const auto is_on_wall = [&](const Vec3& point) {
      return distance_to(surface(floor), point) > distance_to(surface(floor), step->fillet.origin);
    };
    for (int t = 0; t < mesh_.triangles.size(); ++t)
      if (regions_.of_triangle[t] == index && is_on_wall(centre_of(mesh_, t)))
        regions_.of_triangle[t] = static_cast<int>(extents_.size() + walls_.size());
    Region& wall = walls_.emplace_back(Region{step->wall, {}, samples_.noise});
    std::ranges::copy_if(points, std::back_inserter(wall.support), is_on_wall);
    if (wall.support.empty()) wall.support = points;
    regions_.list[index].surface = step->fillet;
    regions_.list[index].radius_doubt = samples_.noise;
    is_settled_[index] = true;
    return true;
  }

  // True if the region was taken for round, but is a chamfer between the ball's two faces.
  bool bevel(int index, const RollingBall& ball, const ExactSurface& track) {
    if (surface(index).type != track.type && surface(index).type != SurfaceType::torus) return false;
    const std::optional<EdgeProfile> profile = profile_of(index, ball);
    if (!profile || !profile->is_chamfer) return false;
    regions_.list[index].surface = chamfer_surface(ball, *profile, track, mesh_.points[extents_[index].clean[0]]);
    is_settled_[index] = true;
    // Taken for round, one chamfer may have fallen into several regions.
    const auto [first, is_new] = chamfers_.try_emplace(std::minmax(ball.a, ball.b), index);
    const auto is_on_first = [&, &own = surface(index), &known = surface(first->second)](int vertex) {
      return distance_to(known, nearest_point(own, mesh_.points[vertex])) < samples_.spacing / 4;
    };
    if (!is_new && std::ranges::all_of(extents_[index].clean, is_on_first))
      std::ranges::replace(regions_.of_triangle, index, first->second);
    return true;
  }

  bool is_flat(int index) const { return is_plane(surface(index)) && extents_[index].choice.cost < 2; }

  std::vector<ScanSample> samples_of(int index) const {
    return samples_.some_of(extents_[index].clean, samples_for_choice / 2);
  }

  // The freedoms that a fillet saves are worth this much of the fit.
  double worst_cost_for(int index, const std::vector<ScanSample>& some) const {
    return std::max(1.0, judged(surface(index), some, samples_.noise).cost) *
           (1.3 + 12 / static_cast<double>(some.size()));
  }

  // Near its contacts a fillet fits even where it has ended, so each place is judged by the middle of its arc.
  void follow_contacts(const Fillet& fillet, std::vector<int> queue) {
    std::vector<int>& labels = regions_.of_triangle;
    std::set<int> seen(queue.begin(), queue.end());
    std::vector<std::pair<int, Vec3>> between;
    std::vector<Vec3> on_track;
    const double radius = std::abs(fillet.ball.radius),
                 reach = 2.5 * samples_.noise + square(samples_.spacing) / (8 * radius);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const int t = queue[next];
      const Vec3 centre = centre_of(mesh_, t);
      const RollingBall::Seat seat = fillet.ball.seat_near(centre);
      const double share = seat.share_of(centre), distance = distance_to(fillet.track, centre);
      if (share < 0 || share > 1) {
        const int beyond = share < 0 ? fillet.a : fillet.b;
        if (labels[t] == fillet.region && distance_to(surface(beyond), centre) < distance + samples_.noise)
          labels[t] = beyond;
        continue;
      }
      if (distance > 2 * reach) continue;
      between.emplace_back(t, seat.centre + radius * (seat.first + seat.second).normalized());
      if (distance < reach) on_track.push_back(centre);
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = mesh_.twins[h] / 3; mesh_.twins[h] >= 0 &&
                                                  (labels[other] == fillet.a || labels[other] == fillet.b) &&
                                                  seen.insert(other).second)
          queue.push_back(other);
    }
    if (on_track.empty()) return;
    const PointIndex index(on_track);
    for (const auto& [t, crown] : between)
      if (index.nearest(crown).squared_distance < square(0.7 * samples_.spacing)) labels[t] = fillet.region;
  }

  const Samples& samples_;
  const HalfEdgeMesh& mesh_;
  Regions& regions_;
  const std::vector<Extent>& extents_;
  std::vector<char> is_settled_;
  std::vector<Fillet> fillets_;
  std::map<std::pair<const ExactSurface*, const ExactSurface*>, int> chamfers_;  ///< the largest between two faces
  std::vector<Region> walls_;  ///< added last, since the balls point into the list
};

}  // namespace

// The largest go first, since a fillet may roll along another.
void roll_fillets(const Samples& samples, Regions& regions, const std::vector<Extent>& extents) {
  const std::vector<int> order = order_by_area(regions.list, Order::falling);
  FilletRoller roller(samples, regions, extents);
  for (const int index : order) {
    pulse();
    roller.roll(index);
  }
  roller.relabel();
}

}  // namespace nurbify
