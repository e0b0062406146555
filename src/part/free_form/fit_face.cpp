// Least squares and parameter correction take turns, and the spans that miss are halved, in whichever direction gains
// more for each new control point. The fairing is of third order, since it must not flatten a fillet where its
// vertices end.
#include "part/free_form/fit_face.h"

#include "core/random.h"
#include "part/free_form/face_chart.h"
#include "part/free_form/face_samples.h"
#include "part/free_form/net_equations.h"
#include "part/swept/swept_charts.h"
#include "scan/principal_axes.h"
#include "spline/with_knots.h"

namespace nurbify {
namespace {

constexpr std::size_t most_face_control_points = 1200, most_landmarks = 2500;

class FaceFitter {
 public:
  // It starts from one knot span, or from as many as keep those under `longest_spans`.
  FaceFitter(const LabelledMesh& labelled, std::vector<FaceSample> samples, std::optional<Sweep> sweep,
             const Vec2& longest_spans = Vec2::Constant(HUGE_VAL))
      : samples_(std::move(samples)), sweep_(std::move(sweep)), tolerance_(labelled.tolerance) {
    Box2 box;
    for (const FaceSample& sample : samples_) box.extend(homes_.emplace_back(sample.uv));
    const Vec2 margin =
        (0.1 * box.sizes()).cwiseMin(longest_spans / 2) + Vec2::Constant(labelled.blur + 2 * labelled.fine_tolerance());
    const Vec2 low = box.min() - margin, high = box.max() + margin;
    const auto knots = [&](int direction) {
      const int spans = 1 + static_cast<int>(box.sizes()[direction] / longest_spans[direction]);
      return even_knots(3, low[direction], high[direction], spans);
    };
    surface_ = {knots(0), sweep_ ? sweep_->knots_between(low.y(), high.y()) : knots(1)};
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

  // Nearly all samples lie within their own limits, which is stricter than being faithful.
  bool is_close() const {
    constexpr double allowed = 0.002;
    return share_where([](const FaceSample& sample) { return sample.distance > sample.limit(); }) <= allowed;
  }

  // Nearly everywhere it must keep the tolerance, and face as the triangles do.
  bool is_faithful() const {
    constexpr double allowed = 0.01;
    const SurfaceEvaluator evaluator(surface_);
    return share_where([&](const FaceSample& sample) {
             return sample.distance > std::max(0.8 * tolerance_, sample.limit()) ||
                    (!sample.is_blunted && evaluator.tangents(sample.uv).normal().dot(sample.normal) < 0);
           }) <= allowed;
  }

  SharedSpline result() const {
    std::vector<Vec2> places;
    for (const int i : random_subset(samples_.size(), most_landmarks)) places.push_back(samples_[i].uv);
    return std::make_shared<SplineFace>(surface_, std::move(places), sweep_);
  }

 private:
  template <class Counts>
  double share_where(const Counts& counts) const {
    return static_cast<double>(std::ranges::count_if(samples_, counts)) / static_cast<double>(samples_.size());
  }

  std::optional<Surface> solve(const Surface& shape) const {
    NetEquations equations(shape, sweep_.has_value());
    for (const FaceSample& sample : samples_)
      equations.add_point(sample.uv, sweep_ ? sweep_->in_profile(sample.point) : sample.point, sample.deviation);
    equations.add_fairing(3, 0.1);
    equations.add_fairing(2, 1);
    const std::optional<Surface> surface = equations.solve();
    return surface && sweep_ ? sweep_->swept(*surface) : surface;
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
    for (int direction = 0; direction < (sweep_ ? 1 : 2); ++direction) {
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
    // A coarse surface bunches the samples at each bend, and one that kept their places would all but stall there.
    for (std::size_t i = 0; i < samples_.size(); ++i) samples_[i].uv = homes_[i];
    return true;
  }

  std::vector<FaceSample> samples_;
  std::vector<Vec2> homes_;  ///< of the samples, in the chart
  std::optional<Sweep> sweep_;
  double tolerance_;
  Surface surface_;
};

}  // namespace

SharedSpline fit_thread(const LabelledMesh& labelled, const FaceMesh& face, const Thread& thread) {
  const Vec2 spans = bounding_box(thread.places).sizes().cwiseQuotient(thread.spans);
  if ((spans.array() + 4).prod() > most_face_control_points) return nullptr;
  FaceFitter fitter(labelled, face_samples(labelled, face, thread.places), std::nullopt, thread.spans);
  return fitter.fit() && fitter.is_faithful() ? fitter.result() : nullptr;
}

FaceFit fit_face(const LabelledMesh& labelled, const FaceMesh& face, const FaceMesh& even,
                 const std::vector<Vec2>& blend_chart) {
  const auto close_fit = [&](const std::vector<Vec2>& places, const std::optional<Sweep>& sweep) -> SharedSpline {
    if (places.empty()) return nullptr;
    FaceFitter fitter(labelled, face_samples(labelled, face, places), sweep);
    return fitter.fit() && fitter.is_close() && fitter.is_faithful() ? fitter.result() : nullptr;
  };
  const auto swept = [&](const std::optional<SweptChart>& chart) {
    return chart ? close_fit(chart->places, chart->sweep) : nullptr;
  };
  SharedSpline spline = swept(extrusion_chart(labelled, even));
  if (!spline) spline = swept(revolution_chart(labelled, even));
  if (!spline) spline = close_fit(blend_chart, std::nullopt);
  if (spline) return {spline, true};
  const std::optional<std::vector<Vec2>> flat = face_chart(even.mesh);
  if (!flat) return {};
  FaceFitter fitter(labelled, face_samples(labelled, face, *flat), std::nullopt);
  if (!fitter.fit()) return {};
  return {fitter.result(), fitter.is_faithful()};
}

}  // namespace nurbify
