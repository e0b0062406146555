// One closed spline, with a triple knot at each corner, is fitted to the polygon by tangent-distance least squares in
// which a point outside the curve weighs far more than one inside. So the curve rests on the outermost points, and a
// corner settles where its two sides meet, although no point may lie there. Spans are halved where the curve stands
// too far off. Splitting at corners is the cure that Steinberg, Razdan and Farin propose for undulating trims.
#include "fit/trim/trim_curve.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/parallel.h"
#include "core/sparse.h"
#include "scan/corners.h"
#include "spline/change_basis.h"
#include "spline/fit_curve.h"

namespace nurbify {
namespace {

constexpr int trim_degree = 3;
constexpr double clipped_weight = 200, curve_sliding = 0.02, bending = 0.002;
constexpr double margin_share = 0.03;  // of the slack: covers the curve's bulge between two guide points

// CAD systems cope badly with closed edges and very long ones, so smooth stretches are cut too.
void add_stretch(const Curve2& curve, std::span<const double> breaks, bool is_whole_loop, TrimLoop& loop) {
  constexpr long max_spans = 48;
  const long spans = std::ssize(breaks) - 1, parts = std::max(1L + is_whole_loop, (spans + max_spans - 1) / max_spans);
  for (long k = 0; k < parts; ++k)
    loop.push_back(subcurve(curve, breaks[k * spans / parts], breaks[(k + 1) * spans / parts]));
}

struct Guide {
  Vec2 point;
  double t;
  int piece;
  double weight = 1;
  Vec2 outward = Vec2::Zero();
  double standoff = 0;  // how far the curve passes outside the point
};

class Envelope {
 public:
  // The polygon starts at its first corner, if it has any.
  Envelope(const ClosedPath& path, const std::vector<int>& corners, double shift, double slack)
      : has_corners_(!corners.empty()), shift_(shift, 0), slack_(slack) {
    const double start = has_corners_ ? path.distance(corners[0]) : 0, length = path.length();
    for (const int corner : corners) ends_.push_back(path.distance(corner) - start);
    if (!has_corners_) ends_.push_back(0);
    ends_.push_back(length);
    for (std::size_t piece = 0; piece + 1 < ends_.size(); ++piece) {
      const int spans = static_cast<int>(std::ceil(6 * (ends_[piece + 1] - ends_[piece]) / length - 1e-9));
      for (int k = 0; k < spans; ++k) breaks_.push_back(std::lerp(ends_[piece], ends_[piece + 1], 1.0 * k / spans));
    }
    breaks_.push_back(length);

    step_ = std::min(length / 64, std::max(slack, length / path.size() / 3));
    for (int i = 0; i < path.size(); ++i) {
      const double edge = path.distance(i + 1) - path.distance(i);
      for (int k = 0, parts = static_cast<int>(std::ceil(edge / step_)); k < parts; ++k) {
        double t = path.distance(i) + edge * k / parts - start;
        if (t < 0) t += length;
        const int piece = static_cast<int>(std::ranges::upper_bound(ends_, t) - ends_.begin()) - 1;
        guides_.push_back({path.at(start + t).head<2>(), t, std::min<int>(piece, std::ssize(ends_) - 2)});
      }
    }
  }

  TrimLoop fit() {
    for (int round = 0; round < 14; ++round) {
      set_knots();
      for (Guide& guide : guides_) guide.weight = 1;
      for (int iteration = 0; iteration < 7; ++iteration) {
        solve();
        project();
      }
      if (!split_loose_spans()) break;
    }
    for (int round = 0; round < 20 && push_past_clipped_points(); ++round) project();
    return pieces();
  }

 private:
  double margin() const { return margin_share * slack_; }

  void set_knots() {
    std::vector<double> knots;
    for (const double t : breaks_) {
      const bool inner_corner = t > 0 && t < ends_.back() && std::ranges::binary_search(ends_, t);
      knots.insert(knots.end(), inner_corner ? trim_degree : 1, t);
    }
    curve_.knots = knots_from_breaks(trim_degree, knots, !has_corners_);
    curve_.points.resize(curve_.knots.count());
    distinct_ = curve_.knots.count() - (has_corners_ ? 1 : trim_degree);
  }

  // Adds |sum of coefficient * control point - target|^2, in the given metric.
  void add_term(const BasisRow& row, const Eigen::Matrix2d& metric, Vec2 target,
                std::vector<std::array<Eigen::Matrix2d, trim_degree + 1>>& band, Eigen::VectorXd& right_side) const {
    const auto& [first, coefficients] = row;
    for (int a = 0; a <= trim_degree; ++a)
      if (first + a >= distinct_) target -= coefficients[a] * shift_;
    for (int a = 0; a <= trim_degree; ++a) {
      right_side.segment<2>(2L * ((first + a) % distinct_)) += coefficients[a] * metric * target;
      for (int b = a; b <= trim_degree; ++b) band[first + a][b - a] += coefficients[a] * coefficients[b] * metric;
    }
  }

  void solve() {
    const Knots& knots = curve_.knots;
    const Eigen::Matrix2d identity = Eigen::Matrix2d::Identity(), zero = Eigen::Matrix2d::Zero();
    std::vector<std::array<Eigen::Matrix2d, trim_degree + 1>> band(knots.count(), {zero, zero, zero, zero});
    Eigen::VectorXd right_side = Eigen::VectorXd::Zero(2L * distinct_);
    for (const Guide& guide : guides_) {
      const Eigen::Matrix2d metric =
          curve_sliding * identity + guide.weight * guide.outward * guide.outward.transpose();
      add_term(basis_row(knots, guide.t), guide.outward.isZero(0) ? identity : metric,
               guide.point + 2 * margin() * guide.outward, band, right_side);
    }
    for (int span = trim_degree; span < knots.count(); ++span) {
      const double start = knots.values[span], length = knots.values[span + 1] - start;
      if (length == 0) continue;
      const double weight = bending * std::pow(length, 4) * std::max(2.0, length / step_ / 8);
      for (const double gauss_point : {0.2113, 0.7887})
        add_term({span - trim_degree, basis_functions(knots, span, start + gauss_point * length, 2)}, weight * identity,
                 Vec2::Zero(), band, right_side);
    }
    std::vector<Triplet> entries;
    for (int i = 0; i < knots.count(); ++i) {
      for (int step = 0; step <= trim_degree && i + step < knots.count(); ++step) {
        for (int k = 0; k < 4; ++k) {
          const int row = 2 * (i % distinct_) + k / 2, column = 2 * ((i + step) % distinct_) + k % 2;
          entries.emplace_back(row, column, band[i][step](k / 2, k % 2));
          if (step > 0) entries.emplace_back(column, row, band[i][step](k / 2, k % 2));
        }
      }
    }
    const SparseMatrix matrix = from_triplets(right_side.size(), right_side.size(), entries);
    factor_.factor(matrix);
    const Eigen::VectorXd solution = factor_.solve(right_side);
    for (int i = 0; i < distinct_; ++i) curve_.points[i] = solution.segment<2>(2L * i);
    close();
  }

  void close() {
    for (int i = distinct_; i < curve_.knots.count(); ++i) curve_.points[i] = curve_.points[i - distinct_] + shift_;
  }

  void project() {
    const double length = ends_.back();
    const auto project_guide = [&](std::size_t i) {
      Guide& guide = guides_[i];
      Vec2 tangent;
      for (int iteration = 0; iteration < 2; ++iteration) {
        tangent = evaluate(curve_, guide.t, 1);
        const double move = (guide.point - evaluate(curve_, guide.t)).dot(tangent) / (tangent.squaredNorm() + 1e-300);
        guide.t += std::clamp(move, -step_, step_);
        if (has_corners_) {
          guide.t = std::clamp(guide.t, ends_[guide.piece], ends_[guide.piece + 1] - 1e-9 * length);
        } else if (const double turns = std::floor(guide.t / length); turns != 0) {
          guide.t -= turns * length;
          guide.point -= turns * shift_;
        }
      }
      guide.outward = Vec2(tangent.y(), -tangent.x()).normalized();
      guide.standoff = (evaluate(curve_, guide.t) - guide.point).dot(guide.outward);
      guide.weight = std::clamp(guide.weight * (guide.standoff < 2 * margin() ? 5 : 0.4), 1.0, clipped_weight);
    };
    parallel_for(guides_.size(), project_guide, 128);
  }

  bool split_loose_spans() {
    struct Looseness {
      double worst = 0, sum = 0, count = 0;
    };
    std::vector<Looseness> spans(breaks_.size());
    for (const Guide& guide : guides_) {
      Looseness& span = spans[std::ranges::upper_bound(breaks_, guide.t) - breaks_.begin() - 1];
      span.worst = std::max(span.worst, (evaluate(curve_, guide.t) - guide.point).norm());
      span.sum += std::abs(guide.standoff);
      span.count += 1;
    }
    std::vector<double> finer;
    for (std::size_t k = 0; k + 1 < breaks_.size(); ++k) {
      finer.push_back(breaks_[k]);
      const bool loose = spans[k].worst > 1.5 * slack_ || spans[k].sum > 0.55 * slack_ * spans[k].count;
      if (loose && breaks_[k + 1] - breaks_[k] > 3 * step_) finer.push_back((breaks_[k] + breaks_[k + 1]) / 2);
    }
    finer.push_back(breaks_.back());
    std::swap(finer, breaks_);
    return finer.size() < breaks_.size();
  }

  // Heavy weights leave points a hair outside. Each control point moves out by the most that its span clips.
  bool push_past_clipped_points() {
    std::vector<Vec2> pushes(distinct_, Vec2::Zero());
    bool any = false;
    for (const Guide& guide : guides_) {
      if (guide.standoff >= margin() / 2) continue;
      any = true;
      const auto [first, basis] = basis_row(curve_.knots, guide.t);
      const double squares = Eigen::Vector4d::Map(basis.data()).squaredNorm();
      for (int a = 0; a <= trim_degree; ++a) {
        const Vec2 push = basis[a] / squares * (margin() - guide.standoff) * guide.outward;
        Vec2& largest = pushes[(first + a) % distinct_];
        if (push.norm() > largest.norm()) largest = push;
      }
    }
    for (int i = 0; i < distinct_; ++i) curve_.points[i] += pushes[i];
    close();
    return any;
  }

  TrimLoop pieces() const {
    TrimLoop loop;
    for (std::size_t piece = 0; piece + 1 < ends_.size(); ++piece)
      add_stretch(
          curve_,
          {std::ranges::lower_bound(breaks_, ends_[piece]), std::ranges::upper_bound(breaks_, ends_[piece + 1])},
          ends_.size() == 2, loop);
    return loop;
  }

  bool has_corners_;
  Vec2 shift_;
  double slack_, step_;
  std::vector<double> ends_, breaks_;
  std::vector<Guide> guides_;
  Curve2 curve_;
  int distinct_ = 0;
  Cholesky factor_;
};

}  // namespace

TrimLoop enclose(const Polygon& polygon, double tolerance, double max_slack, double least_turn) {
  // Chance leaves caves in the outline of scattered points, which a curve could follow only by looping.
  const double edge = path_of(polygon).length() / polygon.size();
  const ClosedPath path = path_of(close_inlets(polygon, std::min(std::max(4 * edge, 2 * tolerance), 2 * max_slack)));
  const double slack = std::min({std::max(tolerance, 4 * path.raggedness()), max_slack, path.length() / 30});
  return Envelope(path, path.corners(path.corner_reach(tolerance), least_turn), polygon.shift, slack).fit();
}

TrimLoop follow(const Polygon& polygon, double tolerance, double reach) {
  const ClosedPath path = path_of(polygon);
  std::vector<int> ends = 10 * reach < path.length() ? path.corners(reach) : std::vector<int>();
  const bool closed = ends.empty();
  if (closed) ends.push_back(0);
  ends.push_back(ends[0] + polygon.size() - closed);
  TrimLoop loop;
  for (std::size_t piece = 0; piece + 1 < ends.size(); ++piece) {
    std::vector<Vec2> points;
    for (int i = ends[piece]; i <= ends[piece + 1]; ++i) points.push_back(polygon[i]);
    const Curve2 curve = fit_curve(points, {.closed = closed, .tolerance = tolerance, .corrections = 3}).curve;
    add_stretch(curve, breakpoints(curve.knots), ends.size() == 2, loop);
  }
  return loop;
}

}  // namespace nurbify
