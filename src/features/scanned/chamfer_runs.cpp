#include "features/scanned/chamfer_runs.h"

#include "analytic/intersect.h"
#include "features/contacts.h"
#include "features/refit.h"
#include "features/relation.h"
#include "features/scanned/edge_profile.h"

namespace nurbify {
namespace {

struct Chamfer {
  int region;
  std::array<int, 2> sides;
};

class ChamferSeater {
 public:
  ChamferSeater(const Scan& mesh, const std::vector<LabelChain>& chains, double blur, std::vector<Region>& regions)
      : regions_(regions), contacts_(near_contacts(mesh, chains, blur, regions)), edges_(regions.size()) {
    for (const auto& chain : chains) {
      if (chain.right < 0 || regions[chain.left].free_form || regions[chain.right].free_form) continue;
      for (const auto& [own, other] : {std::pair(chain.left, chain.right), {chain.right, chain.left}})
        if (!contacts_[own].contains(other)) edges_[own][other] += chain.vertices.size();
    }
  }

  // The sides of all its faces are in the same order.
  std::vector<Chamfer> run_from(int first, std::vector<char>& is_seen) const {
    std::vector<Chamfer> run;
    const auto visit = [&](int region, const std::optional<Chamfer> last) {
      std::optional<Chamfer> chamfer = is_seen[region] ? std::nullopt : chamfer_at(region);
      if (chamfer && last && !carries_on(*chamfer, *last)) std::swap(chamfer->sides[0], chamfer->sides[1]);
      if (!chamfer || (last && !carries_on(*chamfer, *last))) return;
      is_seen[region] = true;
      run.push_back(*chamfer);
    };
    visit(first, std::nullopt);
    for (std::size_t next = 0; next < run.size(); ++next)
      for (const auto& [other, length] : contacts_[run[next].region]) visit(other, run[next]);
    return run;
  }

  void seat(const std::vector<Chamfer>& run, double leeway) {
    constexpr double exact = 1e-8;
    Vec2 radii = Vec2::Zero();
    double area = 0;
    for (const Chamfer& chamfer : run) {
      radii += regions_[chamfer.region].area * radii_of(chamfer);
      area += regions_[chamfer.region].area;
    }
    radii /= area;
    if (!(radii.prod() > 0)) return;
    // Most are drawn even, and a narrow one cannot show that it is not.
    if (std::abs(radii.x() - radii.y()) < leeway) radii.setConstant(radii.mean());

    std::vector<ExactSurface> seated;
    for (const auto& [index, sides] : run) {
      const Region& region = regions_[index];
      const RollingBall ball{&surface(sides[0]), &surface(sides[1]), radii.x()};
      const std::optional<ExactSurface> track = ball.track(region.support, exact);
      if (!track) return;
      seated.push_back(chamfer_surface(ball, {true, radii.cwiseAbs()}, *track, region.support[0]));
      if (seated.back().type != region.surface.type || !(largest_shift(region, seated.back()) < leeway)) return;
    }
    for (std::size_t i = 0; i < run.size(); ++i) regions_[run[i].region].surface = seated[i];
  }

  // Whether the relations have made the faces of the run touch already.
  bool is_seated(const std::vector<Chamfer>& run) const {
    for (const Chamfer& chamfer : run) {
      for (const Chamfer& next : run) {
        const ExactSurface &plane = surface(chamfer.region), &cone = surface(next.region);
        if (is_plane(plane) && !is_plane(cone) && contacts_[chamfer.region].contains(next.region) &&
            distance_to(plane, apex_of(cone)) +
                    std::abs(std::abs(plane.axis.dot(cone.axis)) - std::sin(cone.half_angle)) >
                10 * nearly_touching)
          return false;
      }
    }
    return true;
  }

 private:
  const ExactSurface& surface(int region) const { return regions_[region].surface; }

  // Its sides are the neighbours with which it has the longest edges.
  std::optional<Chamfer> chamfer_at(int region) const {
    if (!(is_plane(surface(region)) || surface(region).type == SurfaceType::cone) || edges_[region].size() < 2 ||
        regions_[region].support.empty())
      return std::nullopt;
    const std::vector<int> sides = longest_first(edges_[region]);
    return Chamfer{region, {sides[0], sides[1]}};
  }

  bool carries_on(const Chamfer& chamfer, const Chamfer& last) const {
    return std::ranges::equal(chamfer.sides, last.sides,
                              [&](int a, int b) { return a == b || contacts_[a].contains(b); });
  }

  // Of the balls that would touch each side where the chamfer ends.
  Vec2 radii_of(const Chamfer& chamfer) const {
    const std::vector<Vec3>& support = regions_[chamfer.region].support;
    Vec2 radii = Vec2::Zero();
    for (const Vec3& point : support) {
      for (const int k : {0, 1}) {
        const ExactSurface& side = surface(chamfer.sides[k]);
        const Vec3 end = common_point({&surface(chamfer.region), &side}, point);
        const Offset other = offset_from(surface(chamfer.sides[1 - k]), end);
        radii[k] -= other.distance / (1 - other.normal.dot(offset_from(side, end).normal));
      }
    }
    return radii / static_cast<double>(support.size());
  }

  std::vector<Region>& regions_;
  std::vector<std::map<int, std::size_t>> contacts_, edges_;  ///< of each region: the length shared with a neighbour
};

}  // namespace

void seat_chamfers(const Scan& mesh, const std::vector<LabelChain>& chains, double blur, double leeway,
                   std::vector<Region>& regions) {
  ChamferSeater seater(mesh, chains, blur, regions);
  std::vector<char> is_seen(regions.size());
  for (int first = 0; first < regions.size(); ++first) {
    if (regions[first].surface.type != SurfaceType::cone) continue;
    if (const std::vector<Chamfer> run = seater.run_from(first, is_seen); !seater.is_seated(run))
      seater.seat(run, leeway);
  }
}

}  // namespace nurbify
