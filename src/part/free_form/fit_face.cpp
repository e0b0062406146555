// Least squares and parameter correction take turns, and the spans that miss are halved, in whichever direction gains
// more for each new control point. The fairing is of third order, since it must not flatten a fillet where its
// vertices end.
#include "part/free_form/fit_face.h"

#include "core/random.h"
#include "part/free_form/face_chart.h"
#include "part/free_form/face_samples.h"
#include "part/free_form/net_equations.h"
#include "scan/principal_axes.h"
#include "spline/with_knots.h"

namespace nurbify {
namespace {

constexpr std::size_t most_face_control_points = 1200, most_landmarks = 2500;

class FaceFitter {
 public:
  FaceFitter(const LabelledMesh& labelled, std::vector<FaceSample> samples, std::optional<Vec3> direction)
      : samples_(std::move(samples)), direction_(std::move(direction)), tolerance_(labelled.tolerance) {
    Box2 box;
    for (const FaceSample& sample : samples_) box.extend(sample.uv);
    const Vec2 margin = 0.1 * box.sizes() + Vec2::Constant(labelled.blur + 2 * std::min(tolerance_, usual_tolerance));
    const Vec2 low = box.min() - margin, high = box.max() + margin;
    surface_ = {knots_from_breaks(3, {low.x(), high.x()}), knots_from_breaks(direction_ ? 1 : 3, {low.y(), high.y()})};
  }

  // False if it breaks down.
  bool fit() {
    constexpr int most_idle_rounds = 3;
    double least = HUGE_VAL;
    for (int idle = 0; idle < most_idle_rounds;) {
      for (int pass = 0; pass < 2; ++pass) {
        std::optional<Surface> solved = solve(surface_);
        if (!solved) return false;
        surface_ = std::move(*solved);
        correct();
      }
      const double cost = cost_of(surface_);
      idle = cost < 0.85 * least ? 0 : idle + 1;
      least = std::min(least, cost);
      if (is_close() || surface_.points.size() > most_face_control_points || !refine(cost)) break;
    }
    return true;
  }

  bool is_close() const {
    constexpr double allowed = 0.002;
    return share_where([](const FaceSample& sample) { return sample.distance > sample.limit(); }) <= allowed;
  }

  // It must keep the tolerance, and face as the triangles do.
  bool is_faithful() const {
    constexpr double allowed = 0.01;
    const SurfaceEvaluator evaluator(surface_);
    return share_where([&](const FaceSample& sample) {
             return sample.distance > std::max(0.8 * tolerance_, sample.limit()) ||
                    evaluator.tangents(sample.uv).normal().dot(sample.normal) < 0;
           }) <= allowed;
  }

  SharedSpline result() const {
    std::vector<Vec2> places;
    for (const int i : random_subset(samples_.size(), most_landmarks)) places.push_back(samples_[i].uv);
    return std::make_shared<SplineFace>(surface_, std::move(places), direction_);
  }

 private:
  template <class Counts>
  double share_where(const Counts& counts) const {
    return static_cast<double>(std::ranges::count_if(samples_, counts)) / static_cast<double>(samples_.size());
  }

  std::optional<Surface> solve(const Surface& shape) const {
    NetEquations equations(shape, direction_.has_value());
    const Vec3 direction = direction_.value_or(Vec3::Zero());
    for (const FaceSample& sample : samples_)
      equations.add_point(sample.uv, sample.point - sample.point.dot(direction) * direction, sample.deviation);
    equations.add_fairing(3, 0.1);
    equations.add_fairing(2, 1);
    std::optional<Surface> surface = equations.solve();
    for (std::size_t i = 0; surface && direction_ && i < surface->points.size(); ++i)
      surface->points[i] += (i % 2 == 0 ? shape.v.start() : shape.v.end()) * direction;
    return surface;
  }

  void correct() {
    const SurfaceEvaluator evaluator(surface_);
    for (FaceSample& sample : samples_) {
      const FootPoint foot = evaluator.foot_point(sample.point, sample.uv, 3, 1e-3);
      sample.distance = foot.distance;
      // A coarse surface cuts corners, and the nearest point may then be on another flank.
      if (foot.at.normal().dot(sample.normal) > 0.5) sample.uv = foot.uv;
    }
  }

  double cost_of(const Surface& surface) const {
    const SurfaceEvaluator evaluator(surface);
    double cost = 0;
    for (const FaceSample& sample : samples_) {
      const Tangents at = evaluator.tangents(sample.uv);
      cost += square(at.normal().dot(sample.point - at.point) / sample.deviation);
    }
    return cost;
  }

  // The middles of the spans with the worst misses.
  std::vector<double> knots_for_misses(int direction) const {
    const Knots& knots = direction == 0 ? surface_.u : surface_.v;
    std::vector<double> errors(knots.count()), added;
    for (const FaceSample& sample : samples_)
      if (sample.distance > sample.limit())
        errors[find_span(knots, sample.uv[direction])] += square(sample.distance / sample.limit());
    const double worst = std::ranges::max(errors);
    for (int span = 0; span < errors.size(); ++span)
      if (errors[span] > worst / 8 && knots.values[span + 1] - knots.values[span] > tolerance_)
        added.push_back((knots.values[span] + knots.values[span + 1]) / 2);
    return added;
  }

  bool refine(double cost) {
    std::optional<Surface> best;
    double best_gain = -HUGE_VAL;
    for (int direction = 0; direction < (direction_ ? 1 : 2); ++direction) {
      const std::vector<double> added = knots_for_misses(direction);
      if (added.empty()) continue;
      Surface shape{surface_.u, surface_.v};
      Knots& knots = direction == 0 ? shape.u : shape.v;
      const double growth = std::log1p(static_cast<double>(added.size()) / knots.count());
      knots = with_knots(knots, added);
      std::optional<Surface> finer = solve(shape);
      if (!finer) continue;
      if (const double gain = std::log(cost / cost_of(*finer)) / growth; gain > best_gain)
        std::tie(best, best_gain) = std::pair(std::move(finer), gain);
    }
    if (!best) return false;
    surface_ = std::move(*best);
    correct();
    return true;
  }

  std::vector<FaceSample> samples_;
  std::optional<Vec3> direction_;
  double tolerance_;
  Surface surface_;
};

// The direction that the normals keep clear of. One that an exact face of the part shares is taken from there.
std::optional<Vec3> extrusion_direction(const LabelledMesh& labelled, const HalfEdgeMesh& mesh) {
  constexpr double widest_slant = radians(6), widest_snap = radians(2);
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 area = area_vector(mesh, triangle);
    moments += area * area.normalized().transpose();
  }
  const PrincipalAxes axes = principal_axes(Eigen::Matrix3d(moments / moments.trace()));
  if (axes.spread[0] > widest_slant || axes.spread[0] > 0.3 * axes.spread[1]) return std::nullopt;
  Vec3 direction = axes.normal();
  double largest = 0;
  for (const Region& region : labelled.regions.list) {
    const Vec3& axis = region.surface.axis;
    if (!region.free_form && region.area > largest && axis.cross(axes.normal()).norm() < widest_snap &&
        axis.dot(moments * axis) / moments.trace() < 2 * square(axes.spread[0]) + 1e-8)
      std::tie(direction, largest) = std::pair(axis, region.area);
  }
  return direction;
}

// Turns the chart so that v is the length along the direction.
std::vector<Vec2> chart_along(const Vec3& direction, const HalfEdgeMesh& mesh, std::vector<Vec2> flat) {
  Vec2 up = Vec2::Zero();
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const Vec2 opposite = flat[head(mesh, h)] - flat[tail(mesh, h)];
    up += mesh.points[mesh.apex(h)].dot(direction) * Vec2(-opposite.y(), opposite.x());
  }
  for (std::size_t i = 0; i < flat.size(); ++i)
    flat[i] = {cross(flat[i], up.normalized()), mesh.points[i].dot(direction)};
  return flat;
}

}  // namespace

FaceFit fit_face(const LabelledMesh& labelled, const FaceMesh& face) {
  const std::optional<std::vector<Vec2>> flat = face_chart(face.mesh);
  if (!flat) return {};
  if (const std::optional<Vec3> direction = extrusion_direction(labelled, face.mesh)) {
    FaceFitter fitter(labelled, face_samples(labelled, face, chart_along(*direction, face.mesh, *flat)), direction);
    if (fitter.fit() && fitter.is_close() && fitter.is_faithful()) return {fitter.result(), true};
  }
  FaceFitter fitter(labelled, face_samples(labelled, face, *flat), std::nullopt);
  if (!fitter.fit()) return {};
  return {fitter.result(), fitter.is_faithful()};
}

}  // namespace nurbify
