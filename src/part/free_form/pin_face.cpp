// The unknown is a displacement of the fitted surface: a thin plate that is held firmly at pins along the rails, and
// softly at the face's samples. It does not see the mesh, so finer knots bring no noise or facets back.
#include "part/free_form/pin_face.h"

#include <set>

#include "part/free_form/net_equations.h"
#include "spline/change_basis.h"
#include "spline/with_knots.h"

namespace nurbify {
namespace {

constexpr std::size_t most_pinned_control_points = 8000, most_control_points_for_angles = 3000;

struct Pin {
  double t;
  Vec3 point;
  FootPoint foot;
  std::optional<Vec3> normal;
  Vec2 along = Vec2::Zero();  ///< the rail's direction in the parameters
  int rail = 0;

  bool is_corner() const { return t == 0 || t == 1; }
};

// Four or more to a knot span, and close enough to show the rail's own bends.
void add_pins(const SplineFace& face, const Rail& rail, double tolerance, std::vector<Pin>& all) {
  constexpr int first_steps = 8, most_halvings = 7;
  const auto pin_at = [&](double t) {
    const Vec3 point = rail.point(t);
    return Pin{t, point, face.foot_of(point), rail.normal(t)};
  };
  std::vector<Pin> pins{pin_at(0)}, ahead;
  for (int i = first_steps; i > 0; --i) ahead.push_back(pin_at(static_cast<double>(i) / first_steps));
  while (!ahead.empty()) {
    const Pin &from = pins.back(), &to = ahead.back();
    const Vec2 step = to.foot.uv - from.foot.uv,
               spans = span_lengths(face.surface, from.foot.uv).cwiseMin(span_lengths(face.surface, to.foot.uv));
    const double middle = (from.t + to.t) / 2;
    const auto knots_between =
        std::ranges::lower_bound(rail.knots, to.t) - std::ranges::upper_bound(rail.knots, from.t);
    if ((to.t - from.t) * first_steps * (1 << most_halvings) > 1.5 &&
        (knots_between > 1 || step.cwiseAbs().cwiseQuotient(spans).maxCoeff() > 0.25 ||
         (rail.point(middle) - (from.point + to.point) / 2).norm() > tolerance / 10)) {
      ahead.push_back(pin_at(middle));
      continue;
    }
    ahead.back().along = pins.back().along = step.normalized();
    pins.push_back(ahead.back());
    ahead.pop_back();
  }
  all.insert(all.end(), pins.begin(), pins.end());
}

// In the parameters, the direction that is at right angles to the rail in space.
Vec2 across_of(const Pin& pin) {
  const Tangents& at = pin.foot.at;
  const Vec3 tangent = pin.along.x() * at.du + pin.along.y() * at.dv;
  return Vec2(-tangent.dot(at.dv), tangent.dot(at.du)).normalized();
}

Vec3 slope_of(const Tangents& at, const Vec2& way) { return way.x() * at.du + way.y() * at.dv; }

double twist_of(const Pin& pin) {
  return pin.normal ? std::abs(pin.normal->dot(slope_of(pin.foot.at, across_of(pin)).normalized())) : 0;
}

// How far each of the face's places has moved off it.
std::vector<double> bulges_of(const SplineFace& bent, const SplineFace& face) {
  std::vector<double> bulges;
  for (const Vec2& uv : face.places) {
    const Tangents at = bent.at(uv);
    bulges.push_back(std::abs(at.normal().dot(at.point - face.at(uv).point)));
  }
  return bulges;
}

// Halves the spans along a rail that is missed, those across one that is met at the wrong angle, and those that bulge.
bool add_knots(Surface& shape, const SplineFace& face, const std::vector<Pin>& pins, const std::vector<double>& bulges,
               const PinOptions& options) {
  const bool is_swept = face.sweep.has_value();
  std::array<std::set<double>, 2> added;
  const auto halve = [&](const Vec2& uv, const Vec2& way, double shortest) {
    const Vec2 spans = span_lengths(shape, uv), crossed = way.cwiseAbs().cwiseQuotient(spans);
    for (int direction = 0; direction < (is_swept ? 1 : 2); ++direction) {
      const Knots& knots = direction == 0 ? shape.u : shape.v;
      const int span = find_span(knots, uv[direction]);
      if (spans[direction] > shortest && (is_swept || 2 * crossed[direction] > crossed[1 - direction]))
        added[direction].insert(knots.values[span] + spans[direction] / 2);
    }
  };
  for (const Pin& pin : pins) {
    if (pin.foot.distance > options.gap) halve(pin.foot.uv, pin.along, 10 * options.gap);
    if (twist_of(pin) > 0.4 * smooth_join_angle && shape.points.size() < most_control_points_for_angles) {
      halve(pin.foot.uv, across_of(pin), 3 * options.tolerance);
      halve(pin.foot.uv, pin.along, 6 * options.tolerance);
    }
  }
  for (std::size_t i = 0; i < bulges.size(); ++i)
    if (bulges[i] > options.bulge) halve(face.places[i], span_lengths(shape, face.places[i]), 6 * options.tolerance);
  shape.u = with_knots(shape.u, std::vector(added[0].begin(), added[0].end()));
  shape.v = with_knots(shape.v, std::vector(added[1].begin(), added[1].end()));
  return !added[0].empty() || !added[1].empty();
}

SharedSpline displaced(const SplineFace& face, const Surface& shape, const std::vector<Pin>& pins,
                       const PinOptions& options) {
  // A corner is held by one pin and the rails by many, which would leave it with the widest bend.
  constexpr double usual_bend = radians(2), slope_deviation = smooth_join_angle / 8,
                   corner_deviation = slope_deviation / 4;
  const auto in_profile = [&](const Vec3& vector, const Pin& pin) {
    return face.sweep ? face.sweep->in_profile(vector, pin.foot.uv.y()) : vector;
  };
  NetEquations equations(shape, face.sweep.has_value());
  for (const Vec2& uv : face.places) equations.add_point(uv, Vec3::Zero(), options.tolerance / 4);
  for (const Pin& pin : pins) {
    const Tangents first = face.at(pin.foot.uv);
    // The gap that is allowed goes to the angles, but a pin that has used it up is held more firmly.
    const double firmness = std::clamp(10 * pin.foot.distance / options.gap, 5.0, 15.0);
    equations.add_point(pin.foot.uv, in_profile(pin.point - first.point, pin), options.gap / firmness);
    if (!pin.normal) continue;
    const Vec2 way = across_of(pin);
    const Vec3 slope = slope_of(pin.foot.at, way);
    equations.add_slope(pin.foot.uv, way,
                        in_profile(slope - slope.dot(*pin.normal) * *pin.normal - slope_of(first, way), pin),
                        pin.is_corner() ? corner_deviation : slope_deviation);
  }
  equations.add_bending(usual_bend);
  std::optional<Surface> displacement = equations.solve();
  if (!displacement) return nullptr;
  if (face.sweep) displacement = face.sweep->carried(*std::move(displacement));
  Surface surface = change_basis(face.surface, shape.u, shape.v);
  for (std::size_t i = 0; i < surface.points.size(); ++i) surface.points[i] += displacement->points[i];
  return std::make_shared<SplineFace>(std::move(surface), face.places, face.sweep);
}

}  // namespace

Vec2 span_lengths(const Surface& surface, const Vec2& uv) {
  const int i = find_span(surface.u, uv.x()), j = find_span(surface.v, uv.y());
  return {surface.u.values[i + 1] - surface.u.values[i], surface.v.values[j + 1] - surface.v.values[j]};
}

SharedSpline pin_corners(const SharedSpline& face, const std::vector<FaceCorner>& corners, const PinOptions& options) {
  std::vector<Pin> pins;
  for (const auto& [point, normal] : corners)
    for (const int direction : {0, 1}) pins.push_back({0, point, face->foot_of(point), normal, Vec2::Unit(direction)});
  const SharedSpline bent = pins.empty() ? nullptr : displaced(*face, face->surface, pins, options);
  return bent ? bent : face;
}

PinnedFace pin_face(const SharedSpline& face, const std::vector<Rail>& rails, const PinOptions& options) {
  constexpr int most_idle_rounds = 4;
  const auto pins_on = [&](const SplineFace& spline) {
    std::vector<Pin> pins;
    for (std::size_t rail = 0; rail < rails.size(); ++rail) {
      const std::size_t first = pins.size();
      add_pins(spline, rails[rail], options.tolerance, pins);
      for (Pin& pin : std::span(pins).subspan(first)) pin.rail = static_cast<int>(rail);
    }
    return pins;
  };
  PinnedFace best{face};
  SharedSpline present = face;
  double solved_points = 0;
  for (int round = 0, idle = 0; present; ++round) {
    std::vector<Pin> pins = pins_on(*present);
    const std::vector<double> bulges = bulges_of(*present, *face);
    const Pin& worst = *std::ranges::max_element(pins, {}, [](const Pin& pin) { return pin.foot.distance; });
    const double misfit = std::max(worst.foot.distance / options.gap, std::ranges::max(bulges) / options.bulge);
    idle = misfit < std::max(0.9 * best.misfit, 1.0) ? 0 : idle + 1;
    if (misfit < std::max(best.misfit, 1.0))
      best = {present, misfit, worst.foot.distance, worst.rail, std::ranges::max(bulges), worst.point};
    Surface shape = present->surface;
    if (round > 0) {
      if (round > options.refinements || idle == most_idle_rounds || !add_knots(shape, *face, pins, bulges, options) ||
          1UL * shape.u.count() * shape.v.count() > most_pinned_control_points)
        break;
      pins = pins_on(SplineFace(change_basis(present->surface, shape.u, shape.v), face->places, face->sweep));
    }
    present = displaced(*face, shape, pins, options);
    solved_points += shape.u.count() * shape.v.count();
  }
  best.solved_points = solved_points;
  return best;
}

}  // namespace nurbify
