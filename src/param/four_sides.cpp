#include "param/four_sides.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/geometry.h"
#include "core/polyline.h"
#include "core/statistics.h"
#include "spline/change_basis.h"
#include "spline/curve_foot.h"
#include "spline/least_squares_curve.h"

namespace nurbify {
namespace {

constexpr double gap_tolerances = 3;
constexpr double same_knot = 1e-6, finest_span = 1.0 / 128;

std::vector<Vec3> points_on(const Curve3& curve, const std::vector<double>& parameters) {
  std::vector<Vec3> points;
  for (const double t : parameters) points.push_back(evaluate(curve, t));
  return points;
}

double length_of(const Curve3& curve) {
  return distances_along(points_on(curve, parameters_on(curve.knots, 16))).back();
}

// Each point's offset from the cubic through its four neighbours; for white noise, that is 1.4 times its own.
double scatter_of(const std::vector<Vec3>& points) {
  if (points.size() < 24) return 0;
  std::vector<double> offsets;
  for (std::size_t i = 2; i + 2 < points.size(); ++i) {
    const Vec3 smooth = (4 * (points[i - 1] + points[i + 1]) - points[i - 2] - points[i + 2]) / 6;
    offsets.push_back((points[i] - smooth).cross((points[i + 2] - points[i - 2]).normalized()).norm());
  }
  return median(std::move(offsets)) / 1.4;
}

// Knots come by halving, so that opposite sides share most of theirs and the surface needs few.
Curve3 curve_through(const std::vector<Vec3>& points, int degree, double tolerance) {
  std::vector<double> parameters = shares_along(points), breaks{0, 1};
  for (;;) {
    Curve3 curve = least_squares_curve(points, parameters, knots_from_breaks(degree, breaks), 1e-9);
    const auto misses = [&](std::size_t i) {
      return nearby_foot(curve, points[i], parameters[i], 0.0, 1.0).distance > tolerance;
    };
    if (!halve_spans_that_miss(breaks, parameters, finest_span, misses)) return curve;
  }
}

bool has_kink(const Knots& knots) {
  for (int i = knots.degree + 1; i + knots.degree <= knots.count(); ++i)
    if (knots.values[i] == knots.values[i + knots.degree - 1]) return true;
  return false;
}

Curve3 as_side(const Curve3& curve, int degree, double tolerance) {
  const bool is_polyline = curve.knots.degree == 1 && curve.points.size() > 2;
  if (curve.weights.empty() && curve.knots.degree <= degree && !curve.knots.periodic && !has_kink(curve.knots)) {
    Curve3 side = curve;
    for (double& knot : side.knots.values)
      knot = (knot - curve.knots.start()) / (curve.knots.end() - curve.knots.start());
    return side;
  }
  const std::vector<Vec3> points =
      is_polyline ? curve.points : points_on(curve, parameters_on(curve.knots, 8 + 500 / curve.knots.count()));
  const double own = is_polyline ? std::max(4e-5 * length_of(curve), 3 * scatter_of(points)) : 1e-6 * length_of(curve);
  return curve_through(points, degree, std::min(own, std::max(tolerance / 3, 3 * scatter_of(points))));
}

Vec3 end_of(const Curve3& curve, bool last) { return evaluate(curve, last ? curve.knots.end() : curve.knots.start()); }

// `breaks` with the curves' inner knots, each as often as makes a spline of `degree` no smoother than the curve.
std::vector<double> with_knots_of(std::vector<double> breaks, const std::array<Curve3, 2>& curves, int degree) {
  for (const Curve3& curve : curves) {
    const std::vector<double> own = breakpoints(curve.knots);
    for (std::size_t k = 1; k + 1 < own.size(); ++k) {
      const auto first = std::ranges::lower_bound(breaks, own[k] - same_knot);
      const auto present = std::ranges::upper_bound(breaks, own[k] + same_knot) - first;
      const auto needed =
          degree == 0 ? 1 : std::ranges::count(curve.knots.values, own[k]) + degree - curve.knots.degree;
      const double knot = present > 0 ? *first : own[k];
      if (knot > 0 && knot < 1 && present < needed) breaks.insert(first, needed - present, knot);
    }
  }
  return breaks;
}

}  // namespace

Sides arrange_sides(const std::vector<Curve3>& curves, int degree, double tolerance, double scale) {
  if (curves.size() != 4)
    throw InputError(fmt::format("the boundary has {} curve(s), where a patch needs 4", curves.size()));
  for (const Curve3& curve : curves)
    if (!((end_of(curve, false) - end_of(curve, true)).norm() > tolerance))
      throw InputError("a boundary curve ends where it starts, but a patch needs four different corners");

  std::array order{0, 1, 2, 3}, best_order = order;
  int best_turned = 0;
  double least_gap = HUGE_VAL;
  do {
    for (int turned = 0; turned < 16; turned += 2) {
      double gap = 0;
      for (int k = 0; k < 4; ++k) {
        const int next = (k + 1) % 4;
        gap = std::max(
            gap,
            (end_of(curves[order[k]], !(turned >> k & 1)) - end_of(curves[order[next]], turned >> next & 1)).norm());
      }
      if (gap < least_gap) std::tie(least_gap, best_order, best_turned) = std::tuple(gap, order, turned);
    }
  } while (std::next_permutation(order.begin() + 1, order.end()));
  if (least_gap > gap_tolerances * tolerance)
    throw InputError(
        fmt::format("the boundary curves do not close: two ends are {:.3g} apart, and at most {:.3g} is bridged",
                    scale * least_gap, scale * gap_tolerances * tolerance));

  std::array<Curve3, 4> loop;
  for (int k = 0; k < 4; ++k) {
    loop[k] = as_side(curves[best_order[k]], degree, tolerance);
    if (best_turned >> k & 1) loop[k] = reversed(loop[k]);
  }
  for (int k = 0; k < 4; ++k) {
    Vec3 &end = loop[k].points.back(), &start = loop[(k + 1) % 4].points.front();
    end = start = ((end + start) / 2).eval();
  }
  const Sides sides{{{loop[0], reversed(loop[2])}, {reversed(loop[3]), loop[1]}}};
  const Vec2 lengths = side_lengths(sides);
  return lengths.x() >= lengths.y() ? sides : transposed(sides);
}

Vec2 side_lengths(const Sides& sides) {
  return Vec2(length_of(sides[0][0]) + length_of(sides[0][1]), length_of(sides[1][0]) + length_of(sides[1][1])) / 2;
}

Breaks side_breaks(const Sides& sides) {
  return {with_knots_of({0, 1}, sides[0], 0), with_knots_of({0, 1}, sides[1], 0)};
}

SpaceMaker sided_space(const Sides& sides, const std::array<int, 2>& degree, bool exact) {
  return [=](const std::vector<Breaks>& breaks) {
    std::array<Knots, 2> knots;
    for (const int direction : {0, 1}) {
      const std::vector<double>& given = breaks[0][direction];
      knots[direction] = knots_from_breaks(degree[direction],
                                           exact ? with_knots_of(given, sides[direction], degree[direction]) : given);
    }
    const int rows = knots[0].count(), columns = knots[1].count();
    SplineSpace space{{{knots[0], knots[1]}}, {}, Eigen::MatrixX3d::Zero(rows * columns, 3)};
    for (const int direction : {0, 1}) {
      const std::vector<double> parameters = parameters_on(knots[direction], 2 * max_order);
      for (const int end : {0, 1}) {
        const Curve3 side =
            least_squares_curve(points_on(sides[direction][end], parameters), parameters, knots[direction], 0);
        for (int k = 0; k < side.points.size(); ++k)
          space.offset.row(direction == 0 ? k * columns + end * (columns - 1) : end * (rows - 1) * columns + k) =
              side.points[k];
      }
    }
    std::vector<Triplet> entries;
    for (int i = 1; i + 1 < rows; ++i)
      for (int j = 1; j + 1 < columns; ++j) entries.emplace_back(i * columns + j, entries.size(), 1);
    space.basis = from_triplets(space.offset.rows(), std::ssize(entries), entries);
    return space;
  };
}

Surface border_only(const SplineSpace& space) {
  Surface surface = space.faces[0];
  for (int row = 0; row < space.offset.rows(); ++row) surface.points.emplace_back(space.offset.row(row));
  return surface;
}

double side_gap(const Sides& sides, const Surface& surface) {
  double gap = 0;
  for (const int direction : {0, 1}) {
    for (const int end : {0, 1}) {
      const Curve3 border = isocurve(surface, direction, end);
      for (const double t : parameters_on(sides[direction][end].knots, 16))
        gap = std::max(gap, nearby_foot(border, evaluate(sides[direction][end], t), t, 0.0, 1.0).distance);
    }
  }
  return gap;
}

}  // namespace nurbify
