// Piegl and Tiller (2001), section 2. Each blending function is a spline too, so a Coons patch's control net is the
// same Boolean sum, taken of control points.
#include "param/base_surfaces.h"

#include "fit/fitter.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

// Cross derivatives longer than this many times the patch's width make it overshoot.
constexpr double longest_derivative = 2.5;

SplineSpace space_with_net(const Sides& sides, const std::array<int, 2>& net) {
  return sided_space(sides, {3, 3}, false)({{even_breaks(net[0] - 3), even_breaks(net[1] - 3)}});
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

double mean_cross_derivative(const Surface& surface, int direction, int end) {
  constexpr int steps = 32;
  double sum = 0;
  for (int k = 0; k < steps; ++k) {
    const double t = (k + 0.5) / steps;
    sum += (direction == 0 ? evaluate(surface, Vec2(end, t), 1, 0) : evaluate(surface, Vec2(t, end), 0, 1)).norm();
  }
  return sum / steps;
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

Surface bicubic_coons(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net) {
  // The patch is fixed by the two outer rings of its net. The outer ring is the sides. The inner one holds the cross
  // derivatives and is free, and two derivatives that meet share a control point, which is twist compatibility.
  SplineSpace space = space_with_net(sides, net);
  const Surface plain = coons_of_border(border_only(space));
  const auto [rows, columns] = net;
  const Eigen::MatrixXd in_u = hermite_interpolation(plain.u), in_v = hermite_interpolation(plain.v);
  std::vector<Triplet> entries;
  int unknowns = 0;
  space.offset.setZero();
  for (int k = 0; k < rows; ++k) {
    for (int l = 0; l < columns; ++l) {
      const int ring = std::min({k, l, rows - 1 - k, columns - 1 - l});
      if (ring > 1) continue;
      for (int i = 0; i < rows; ++i) {
        for (int j = 0; j < columns; ++j) {
          const double weight = in_u(i, k) * (j == l) + (i == k) * in_v(j, l) - in_u(i, k) * in_v(j, l);
          space.offset.row(i * columns + j) += weight * plain.point(k, l);
          if (ring == 1 && std::abs(weight) > 1e-12) entries.emplace_back(i * columns + j, unknowns, weight);
        }
      }
      unknowns += ring;
    }
  }
  space.basis.resize(static_cast<Eigen::Index>(rows) * columns, unknowns);
  space.basis.setFromTriplets(entries.begin(), entries.end());
  const Surface calm = border_only(space);
  Surface surface = fitted_in(std::move(space), sides, std::move(samples));

  // Scaling only what the fit added, and not the whole derivative as the paper does, keeps the sides in place.
  const Vec2 lengths = side_lengths(sides);
  double scale = 1;
  for (const int direction : {0, 1})
    for (const int end : {0, 1})
      scale = std::min(scale, longest_derivative * lengths[direction] / mean_cross_derivative(surface, direction, end));
  for (std::size_t i = 0; i < surface.points.size(); ++i)
    surface.points[i] = calm.points[i] + scale * (surface.points[i] - calm.points[i]);
  return surface;
}

Surface tensor_base(const Sides& sides, std::vector<Sample> samples, const std::array<int, 2>& net) {
  return fitted_in(space_with_net(sides, net), sides, std::move(samples));
}

}  // namespace nurbify
