// Piegl and Tiller (2001), section 2. Each blending function is a spline too, so a Coons patch's control net is the
// same Boolean sum, taken of control points.
#include "param/base_surfaces.h"

#include "fit/fitter.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

// Cross derivatives longer than this many times the patch's width make it overshoot.
constexpr double longest_derivative = 2.5;

std::vector<double> with_spans(std::vector<double> breaks, int spans) {
  const auto widest = [&](int reach, double sign) {
    int found = 0;
    for (int k = 1; k + reach < breaks.size(); ++k)
      if (sign * (breaks[k + reach] - breaks[k]) > sign * (breaks[found + reach] - breaks[found])) found = k;
    return breaks.begin() + found + 1;
  };
  while (breaks.size() > spans + 1) breaks.erase(widest(2, -1));
  while (breaks.size() < spans + 1) {
    const auto end = widest(1, 1);
    breaks.insert(end, (*end + end[-1]) / 2);
  }
  return breaks;
}

// With the sides' knots the border is those curves, and the cross derivatives have detail where they do.
SplineSpace space_with_net(const Sides& sides, const std::array<int, 2>& net) {
  const Breaks own = side_breaks(sides);
  return sided_space(sides, {3, 3}, false)({{with_spans(own[0], net[0] - 3), with_spans(own[1], net[1] - 3)}});
}

Surface fitted_in(SplineSpace space, const Sides& sides, std::vector<Sample> samples) {
  const Vec2 extent = side_lengths(sides);
  const Progress silent;
  FitProblem problem{
      std::move(samples), Adjacency(1), {extent}, {Breaks{}}, [&](const auto&) { return std::move(space); }};
  // A base surface is smooth rather than close, and no point is an outlier to it.
  Fitter fitter(std::move(problem), {.tolerance = extent.norm(), .smoothing = 5}, silent);
  fitter.settle(0);
  return fitter.surfaces()[0];
}

// Column k holds the control points of the k-th cubic Hermite function: the values at 0 and 1, then the slopes.
Eigen::MatrixX4d hermite_functions(const Knots& knots) {
  Eigen::Matrix4d powers;
  powers << 1, 0, 0, 0, 0, 0, 1, 0, -3, 3, -2, -1, 2, -2, 1, 1;
  Eigen::MatrixX4d blossoms(knots.count(), 4);
  for (int i = 0; i < knots.count(); ++i) {
    const double a = knots.values[i + 1], b = knots.values[i + 2], c = knots.values[i + 3];
    blossoms.row(i) << 1, (a + b + c) / 3, (a * b + b * c + c * a) / 3, a * b * c;
  }
  return blossoms * powers;
}

// The matrix that keeps of a spline only the cubic with its values and slopes at both ends.
Eigen::MatrixXd hermite_interpolation(const Knots& knots) {
  const int last = knots.count() - 1;
  const double first_slope = 3 / knots.values[4], last_slope = 3 / (1 - knots.values[last]);
  Eigen::Matrix4Xd ends = Eigen::Matrix4Xd::Zero(4, knots.count());
  ends(0, 0) = ends(1, last) = 1;
  ends.block<1, 2>(2, 0) << -first_slope, first_slope;
  ends.block<1, 2>(3, last - 1) << -last_slope, last_slope;
  return hermite_functions(knots) * ends;
}

// The share of what the fit added to control point (k, l), beside the border, that leaves no cross derivative there
// too long.
double share_to_keep(const Surface& calm, const Surface& fitted, int k, int l, const Vec2& lengths) {
  const Vec3 added = fitted.point(k, l) - calm.point(k, l);
  double share = 1;
  for (const int direction : {0, 1}) {
    const Knots& knots = direction == 0 ? calm.u : calm.v;
    const int last = knots.count() - 1, index = direction == 0 ? k : l;
    for (const int end : {0, last}) {
      if (std::abs(index - end) != 1) continue;
      const double span = end == 0 ? knots.values[4] : 1 - knots.values[last];
      const double longest = longest_derivative * lengths[direction] * span / 3;
      const Vec3 leg = calm.point(k, l) - (direction == 0 ? calm.point(end, l) : calm.point(k, end));
      if ((leg + added).norm() > longest) share = std::min(share, std::max(0.0, longest - leg.norm()) / added.norm());
    }
  }
  return share;
}

Surface coons_of_border(Surface surface) {
  const int last_u = surface.u.count() - 1, last_v = surface.v.count() - 1;
  const auto between = [](const Vec3& a, const Vec3& b, double t) -> Vec3 { return (1 - t) * a + t * b; };
  for (int i = 1; i < last_u; ++i) {
    const double u = greville(surface.u, i);
    const auto lofted = [&](int j) { return between(surface.point(0, j), surface.point(last_u, j), u); };
    for (int j = 1; j < last_v; ++j)
      surface.point(i, j) = lofted(j) + between(surface.point(i, 0) - lofted(0),
                                                surface.point(i, last_v) - lofted(last_v), greville(surface.v, j));
  }
  return surface;
}

}  // namespace

Surface bilinear_coons(const Sides& sides) {
  const auto degree = [&](int direction) {
    return std::max({3, sides[direction][0].knots.degree, sides[direction][1].knots.degree});
  };
  return coons_of_border(border_only(sided_space(sides, {degree(0), degree(1)}, true)({side_breaks(sides)})));
}

std::array<int, 2> net_of_sides(const Sides& sides) {
  const Breaks own = side_breaks(sides);
  return {std::clamp<int>(std::ssize(own[0]) + 2, 16, 40), std::clamp<int>(std::ssize(own[1]) + 2, 16, 40)};
}

Surface bicubic_coons(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net) {
  // The patch is fixed by the two outer rings of its net. The outer ring is the sides. The inner one holds the cross
  // derivatives and is free, and two derivatives that meet share a control point, which is twist compatibility.
  SplineSpace space = space_with_net(sides, net);
  const Surface plain = coons_of_border(border_only(space));
  const auto [rows, columns] = net;
  const Eigen::MatrixXd in_u = hermite_interpolation(plain.u), in_v = hermite_interpolation(plain.v);
  std::vector<Triplet> entries;
  std::vector<std::pair<int, int>> free_points;
  space.offset.setZero();
  for (int k = 0; k < rows; ++k) {
    for (int l = 0; l < columns; ++l) {
      const int ring = std::min({k, l, rows - 1 - k, columns - 1 - l});
      if (ring > 1) continue;
      for (int i = 0; i < rows; ++i) {
        for (int j = 0; j < columns; ++j) {
          const double weight = in_u(i, k) * (j == l) + (i == k) * in_v(j, l) - in_u(i, k) * in_v(j, l);
          space.offset.row(i * columns + j) += weight * plain.point(k, l);
          if (ring == 1 && std::abs(weight) > 1e-12) entries.emplace_back(i * columns + j, free_points.size(), weight);
        }
      }
      if (ring == 1) free_points.emplace_back(k, l);
    }
  }
  space.basis = from_triplets(static_cast<Eigen::Index>(rows) * columns, std::ssize(free_points), entries);
  const Surface calm = border_only(space);
  const Surface fitted = fitted_in(space, sides, std::move(samples));

  // The paper scales a side's whole derivative. Here each of its control points is scaled alone, and only by what the
  // fit added, which keeps the sides in place and the twists compatible.
  const Vec2 lengths = side_lengths(sides);
  Eigen::MatrixX3d kept(free_points.size(), 3);
  for (int i = 0; i < free_points.size(); ++i) {
    const auto [k, l] = free_points[i];
    kept.row(i) = share_to_keep(calm, fitted, k, l, lengths) * (fitted.point(k, l) - calm.point(k, l));
  }
  space.offset += space.basis * kept;
  return border_only(space);
}

Surface tensor_base(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net) {
  return fitted_in(space_with_net(sides, net), sides, std::move(samples));
}

}  // namespace nurbify
