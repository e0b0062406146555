#include "part/edge_curves.h"

#include "analytic/curves.h"
#include "analytic/fit_surface.h"
#include "analytic/intersect.h"
#include "core/polyline.h"
#include "spline/interpolate.h"

namespace nurbify {
namespace {

// What the refit leaves of a relation is far below this, and what noise leaves of one that was missed is far above.
constexpr double exact = 1e-10;

// The surfaces may touch only nearly, and then the mesh knows better than they do where the edge is.
Vec3 onto_edge(const EdgeGuide& guide, const Vec3& point, const Vec3& along) {
  if (guide.left == guide.right) return nearest_point(*guide.left, point);
  const Vec3 moved = guide.tangent ? contact_point(*guide.left, *guide.right, point, along)
                                   : common_point({guide.left, guide.right}, point);
  if ((moved - point).norm() < guide.reach + 0.2 * along.norm()) return moved;
  return (nearest_point(*guide.left, point) + nearest_point(*guide.right, point)) / 2;
}

// How far the curve lies from the surfaces, over the stretch that the points mark.
double error_of(const EdgeCurve& curve, const EdgeGuide& guide) {
  constexpr int steps = 7;
  for (const Vec3& point : guide.points)
    if (!((foot_on(curve, point) - point).norm() < guide.reach)) return HUGE_VAL;
  const double start = parameter_of(curve, guide.points[0]), sweep = sweep_of(curve, guide.points);
  // On a small face, a curve that runs across the points is still near them all.
  const auto follows = [&](const Vec3& from, const Vec3& to) {
    const Vec3 tangent = tangent_at(curve, parameter_of(curve, (from + to) / 2));
    return std::abs((to - from).normalized().dot(tangent.normalized())) > (guide.blur > 0 ? 0.5 : 0.9);
  };
  const std::size_t middle = guide.points.size() / 2;
  if (!(is_plane(*guide.left) && is_plane(*guide.right)) && distances_along(guide.points).back() > guide.blur &&
      !follows(guide.points[middle - 1], guide.points[middle]) && !follows(guide.points.front(), guide.points.back()))
    return HUGE_VAL;
  double error = sweep == 0 ? HUGE_VAL : 0;
  for (int i = 0; i <= steps; ++i) {
    const Vec3 point = point_at(curve, start + sweep * i / steps);
    error = std::max({error, distance_to(*guide.left, point), distance_to(*guide.right, point)});
  }
  return error;
}

}  // namespace

std::optional<EdgeCurve> circle_through(const Vec3& a, const Vec3& b, const Vec3& c) {
  const std::optional<Vec3> centre = circumcentre(a, b, c);
  if (!centre) return std::nullopt;
  return EdgeCurve{CurveType::circle, *centre, a - *centre, (b - a).cross(c - b).normalized().cross(a - *centre)};
}

Vec3 foot_on(const EdgeCurve& curve, const Vec3& point) { return point_at(curve, parameter_of(curve, point)); }

double sweep_of(const EdgeCurve& curve, std::span<const Vec3> points) {
  const double start = parameter_of(curve, points[0]);
  double t = start;
  for (const Vec3& point : points) t = parameter_of(curve, point, t);
  return t - start;
}

std::optional<EdgeCurve> closed_form_along(const EdgeGuide& guide) {
  const std::vector<Vec3>& points = guide.points;
  const std::size_t middle = (points.size() - 1) / 2;
  const Vec3 along = points[middle + 1] - points[middle];
  const Vec3 anchor = onto_edge(guide, points[middle] + along / 2, along);
  std::vector<EdgeCurve> curves = closed_forms(*guide.left, *guide.right, anchor);
  if (points.front() != points.back())
    curves.push_back({CurveType::line, points[0], (points.back() - points[0]).normalized()});
  std::optional<EdgeCurve> best;
  std::tuple<bool, double> least{true, HUGE_VAL};
  for (const EdgeCurve& curve : curves) {
    const double error = error_of(curve, guide);
    // An ellipse that is a circle to within the noise was drawn as one.
    if (const std::tuple rank{curve.type == CurveType::ellipse, std::max(error, exact)};
        error < guide.noise && rank < least)
      std::tie(best, least) = std::pair(curve, rank);
  }
  if (best && sweep_of(*best, points) < 0) (is_conic(*best) ? best->y : best->x) *= -1;
  return best;
}

std::optional<EdgeCurve> circle_through(const EdgeGuide& guide, double noise) {
  const std::vector<Vec3>& points = guide.points;
  if (points.size() < 4) return std::nullopt;
  const std::size_t last = points.size() - 1;
  const bool closed = points.front() == points.back();
  const auto on_edge = [&](std::size_t i) { return onto_edge(guide, points[i], points[1] - points[0]); };
  const std::optional<EdgeCurve> circle =
      circle_through(on_edge(0), on_edge(closed ? last / 3 : last / 2), on_edge(closed ? 2 * last / 3 : last));
  if (!circle) return std::nullopt;
  const double step = (points[1] - points[0]).norm();
  for (std::size_t i = 1; i <= last; ++i)
    if ((foot_on(*circle, points[i]) - points[i]).norm() > noise ||
        std::abs((points[i] - points[i - 1]).norm() - step) > 0.01 * step)
      return std::nullopt;
  return error_of(*circle, guide) < guide.noise ? circle : std::nullopt;
}

std::vector<Vec3> points_off_edge(const EdgeGuide& guide, double gap) {
  const std::vector<Vec3>& points = guide.points;
  std::vector<Vec3> off;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 point = onto_edge(guide, points[i], points[i + (i + 1 < points.size())] - points[i - (i > 0)]);
    if (!(std::max(distance_to(*guide.left, point), distance_to(*guide.right, point)) < gap)) off.push_back(points[i]);
  }
  return off;
}

Curve3 spline_along(const EdgeGuide& guide, double accuracy) {
  const std::vector<Vec3>& given = guide.points;
  // Points that crowd would make the first curve overshoot, and run backwards.
  const double least_step = 0.3 * distances_along(given).back() / static_cast<double>(given.size());
  std::vector<Vec3> points;
  for (std::size_t i = 0; i < given.size(); ++i) {
    const bool is_last = i + 1 == given.size();
    const Vec3 point = i == 0 || is_last ? given[i] : onto_edge(guide, given[i], given[i + 1] - given[i - 1]);
    if (is_last && points.size() > 1 && (point - points.back()).norm() < least_step) points.pop_back();
    if (points.empty() || is_last || (point - points.back()).norm() > least_step) points.push_back(point);
  }
  if (!(distances_along(points).back() > 0)) points = {given[0], given[0] + Vec3::Constant(accuracy)};
  std::vector<double> parameters = shares_along(points);
  const Curve3 rough = interpolate(parameters, points);
  if (points.size() < 4) parameters = {0, 0.25, 0.5, 0.75, 1};
  const auto on_edge = [&](double t) {
    return onto_edge(guide, evaluate(rough, t), evaluate(rough, t, 1) / static_cast<double>(points.size()));
  };
  // A corner may lie a little off the edge, and far off it where the surfaces all but touch.
  const Vec3 first_shift = points.front() - on_edge(0), last_shift = points.back() - on_edge(1);
  const auto to_corners = [&](double t) -> Vec3 {
    return on_edge(t) + std::pow(1 - t, 4) * first_shift + std::pow(t, 4) * last_shift;
  };
  // Where the surfaces cross at a shallow angle their edge is ill-defined, and following it closely would make it
  // ripple.
  const auto gap = [&](const Vec3& a, const Vec3& b) {
    const auto across = [&](const ExactSurface* surface) {
      return std::abs(offset_from(*surface, b).normal.dot(a - b));
    };
    const double slide = (guide.tangent || guide.left == guide.right ? 1 : 0.003) * (a - b).norm();
    return std::max({across(guide.left), across(guide.right), slide});
  };
  return interpolate_closely<Vec3>(to_corners, parameters, gap, accuracy);
}

}  // namespace nurbify
