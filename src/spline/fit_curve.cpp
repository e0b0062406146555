// Least squares from chord-length parameters, which are then corrected (Hoschek, "Intrinsic parametrization for
// approximation", 1988). Knots are placed so that spans hold equally many points, and a span that misses the tolerance
// is split at its middle point.
#include "spline/fit_curve.h"

#include "core/polyline.h"
#include "spline/curve_foot.h"
#include "spline/knots.h"
#include "spline/least_squares_curve.h"

namespace nurbify {
namespace {

// Too slight to move a control point that any data holds.
constexpr double smoothing = 1e-10;
// Of a span, the least that splitting it may leave.
constexpr double thinnest_share = 1e-3;

template <class Point>
std::vector<double> chord_lengths(const std::vector<Point>& points, bool closed) {
  std::vector<double> parameters = distances_along(points);
  const double length = parameters.back() + (closed && !points.empty() ? (points.back() - points[0]).norm() : 0);
  if (!(length > 0 && std::isfinite(length))) throw InputError("a curve needs finite points, and two that differ");
  for (double& t : parameters) t /= length;
  return parameters;
}

std::vector<double> even_breaks(std::vector<double> parameters, int spans) {
  parameters.push_back(1);
  parameters.erase(std::unique(parameters.begin(), parameters.end()), parameters.end());
  std::vector<double> breaks;
  for (int i = 0; i < spans; ++i) {
    const double rank = static_cast<double>(i) * static_cast<double>(parameters.size() - 1) / spans;
    const auto below = static_cast<std::size_t>(rank);
    breaks.push_back(std::lerp(parameters[below], parameters[below + 1], rank - static_cast<double>(below)));
  }
  breaks.push_back(1);
  return breaks;
}

template <class Point>
class CurveFitter {
 public:
  CurveFitter(const std::vector<Point>& points, const CurveFitOptions& options)
      : points_(points), options_(options), chords_(chord_lengths(points, options.closed)) {
    for (const Point& point : points) offsets_.emplace_back(point - points[0]);
  }

  CurveFit<Point> run() && {
    const int count = std::max(options_.control_points, options_.degree + 1);
    std::vector<double> breaks = even_breaks(chords_, options_.closed ? count : count - options_.degree);
    do {
      fit_.parameters = chords_;  // feet on a curve that was too coarse are worse than none
      fit_.curve.knots = knots_from_breaks(options_.degree, breaks, options_.closed);
      solve();
      for (int round = 0; round < options_.corrections; ++round) {
        correct_parameters();
        solve();
      }
    } while (options_.control_points == 0 && split_spans_that_miss(breaks));
    for (std::size_t i = 0; i < points_.size(); ++i) fit_.error = std::max(fit_.error, error_of(i));
    return std::move(fit_);
  }

 private:
  double error_of(std::size_t i) const { return (evaluate(fit_.curve, fit_.parameters[i]) - points_[i]).norm(); }

  void solve() {
    fit_.curve = least_squares_curve(offsets_, fit_.parameters, fit_.curve.knots, smoothing);
    for (Point& point : fit_.curve.points) point += points_[0];
    if (!options_.closed) fit_.curve.points.back() = points_.back();
  }

  // Each foot is sought a span to either side, and the order is restored afterwards, so that points can slide far
  // together but never change places.
  void correct_parameters() {
    const Knots& knots = fit_.curve.knots;
    std::vector<double>& parameters = fit_.parameters;
    for (std::size_t i = 1; i + !options_.closed < parameters.size(); ++i) {
      const double t = parameters[i];
      const int span = find_span(knots, t);
      const double reach = knots.values[span + 1] - knots.values[span];
      parameters[i] = nearby_foot(fit_.curve, points_[i], t, std::max(0.0, t - reach), std::min(1.0, t + reach)).t;
    }
    std::ranges::sort(parameters);
  }

  bool split_spans_that_miss(std::vector<double>& breaks) const {
    const std::vector<double>& parameters = chords_;
    const std::size_t spans = breaks.size() - 1;
    std::vector<double> finer = breaks;
    bool missed = false;
    for (std::size_t span = 0, first = 0, end = 0; span < spans; ++span, first = end) {
      bool misses = false;
      for (; end < parameters.size() && (parameters[end] < breaks[span + 1] || span + 1 == spans); ++end)
        misses |= error_of(end) > options_.tolerance;
      missed |= misses;
      if (!misses) continue;
      const std::size_t middle = (first + end) / 2;
      const double knot = (parameters[(first + end - 1) / 2] + parameters[middle]) / 2;
      if (std::min(knot - breaks[span], breaks[span + 1] - knot) > thinnest_share * (breaks[span + 1] - breaks[span]))
        finer.push_back(knot);
    }
    std::ranges::sort(finer);
    // Where splitting can do no more, go over to interpolation.
    if (missed && (finer.size() == breaks.size() || finer.size() > parameters.size()))
      finer = even_breaks(parameters, static_cast<int>(parameters.size()));
    if (finer.size() <= breaks.size()) return false;
    breaks = std::move(finer);
    return true;
  }

  const std::vector<Point>& points_;
  const CurveFitOptions& options_;
  std::vector<double> chords_;
  CurveFit<Point> fit_;
  std::vector<Point> offsets_;  ///< of the points from the first, for accuracy far from the origin
};

}  // namespace

template <class Point>
CurveFit<Point> fit_curve(const std::vector<Point>& points, const CurveFitOptions& options) {
  if (options.degree < 1 || options.degree > max_degree) throw InputError("a curve's degree must be from 1 to 7");
  if (options.control_points == 0 ? !(options.tolerance > 0) : options.control_points <= options.degree)
    throw InputError("a curve needs a positive tolerance, or more control points than its degree");
  return CurveFitter<Point>(points, options).run();
}
template CurveFit<Vec2> fit_curve(const std::vector<Vec2>&, const CurveFitOptions&);
template CurveFit<Vec3> fit_curve(const std::vector<Vec3>&, const CurveFitOptions&);

}  // namespace nurbify
