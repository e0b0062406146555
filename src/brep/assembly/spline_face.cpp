#include "brep/assembly/spline_face.h"

namespace nurbify {
namespace {

std::vector<Vec3> points_at(const SurfaceEvaluator& surface, const std::vector<Vec2>& places) {
  std::vector<Vec3> points;
  for (const Vec2& uv : places) points.push_back(surface.tangents(uv).point);
  return points;
}

}  // namespace

SplineFace::SplineFace(Surface given, std::vector<Vec2> given_places, std::optional<Sweep> given_sweep,
                       std::map<int, Curve2> given_trims)
    : surface(std::move(given)),
      places(std::move(given_places)),
      sweep(std::move(given_sweep)),
      trims(std::move(given_trims)),
      evaluator_(surface),
      points_(points_at(evaluator_, places)),
      index_(points_) {}

// In a hairpin bend the nearest place may be on the other flank, which is farther away in the parameters than in space.
FootPoint SplineFace::foot_of(const Vec3& point) const {
  constexpr int starts = 6;
  std::vector<Neighbour> near;
  index_.nearest(point, starts, near);
  FootPoint best = evaluator_.foot_point(point, places[near[0].index]);
  for (const Neighbour& start : std::span(near).subspan(1)) {
    if ((places[start.index] - best.uv).squaredNorm() < 2 * start.squared_distance) continue;
    if (const FootPoint foot = evaluator_.foot_point(point, places[start.index]); foot.distance < 0.9 * best.distance)
      best = foot;
  }
  return best;
}

}  // namespace nurbify
