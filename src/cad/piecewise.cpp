// Each piece is the Bezier curve through the function's values at Chebyshev-Lobatto nodes, which is close to the best
// polynomial. Lines and cubics are recognised; all else is of degree 7, and halved until it is accurate. A surface is
// treated as a curve of curves.
#include "cad/piecewise.h"

#include <algorithm>

#include "core/geometry.h"
#include "core/sparse.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

using Function = std::function<Eigen::RowVectorXd(double)>;

constexpr std::size_t most_added_pieces = 500;
constexpr double rounding = 1e-14;  // of the values, below which no error can be pressed

class BezierInterpolation {
 public:
  explicit BezierInterpolation(int degree) : knots_(uniform_knots(degree, 1)) {
    const int count = degree + 1;
    std::vector<Triplet> values;
    for (int i = 0; i < count; ++i)
      for (int k = 0; k < count; ++k) values.emplace_back(i, k, basis(node(i))[k]);
    inverse_ = solve_unsymmetric(from_triplets(count, count, values), Eigen::MatrixXd::Identity(count, count));
  }

  /// One in each row.
  Eigen::MatrixXd control_points(const Function& function, double start, double end) const {
    const Eigen::RowVectorXd first = function(start);
    Eigen::MatrixXd offsets = Eigen::MatrixXd::Zero(knots_.count(), first.size());
    for (int i = 1; i < knots_.count(); ++i) offsets.row(i) = function(std::lerp(start, end, node(i))) - first;
    return inverse_.lazyProduct(offsets).rowwise() + first;
  }

  bool follows(const Function& function, double start, double end, double accuracy) const {
    const Eigen::MatrixXd points = control_points(function, start, end);
    const double limit = std::max(accuracy, 100 * rounding * points.cwiseAbs().maxCoeff());
    // Uneven shares, since an error that is odd about the middle vanishes there.
    return std::ranges::all_of(std::array{0.03, 0.12, 0.29, 0.5, 0.73, 0.9}, [&](double share) {
      const Eigen::RowVectorXd error = basis(share).lazyProduct(points) - function(std::lerp(start, end, share));
      return (error.array().abs() <= limit).all();
    });
  }

 private:
  double node(double i) const { return (1 - std::cos(pi * i / knots_.degree)) / 2; }

  Eigen::RowVectorXd basis(double t) const {
    const BasisValues values = basis_functions(knots_, knots_.degree, t);
    return Eigen::Map<const Eigen::RowVectorXd>(values.data(), knots_.count());
  }

  Knots knots_;
  Eigen::MatrixXd inverse_;
};

Knots bezier_knots(int degree, const std::vector<double>& breaks) {
  std::vector<double> repeated{breaks.front()};
  for (std::size_t i = 1; i + 1 < breaks.size(); ++i) repeated.insert(repeated.end(), degree, breaks[i]);
  repeated.push_back(breaks.back());
  return knots_from_breaks(degree, repeated);
}

Knots choose_knots(const Function& function, std::vector<double> breaks, double accuracy) {
  for (const int degree : {1, 3}) {
    const BezierInterpolation piece(degree);
    const auto strays = [&](double start, double end) { return !piece.follows(function, start, end, accuracy); };
    if (std::adjacent_find(breaks.begin(), breaks.end(), strays) == breaks.end()) return bezier_knots(degree, breaks);
  }
  const BezierInterpolation piece(max_degree);
  const std::size_t most_breaks = 4 * breaks.size() + most_added_pieces;
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    while (!piece.follows(function, breaks[i - 1], breaks[i], accuracy)) {
      if (breaks.size() == most_breaks) throw ModelError("its shape is too irregular to be followed by a spline");
      breaks.insert(breaks.begin() + static_cast<long>(i), (breaks[i - 1] + breaks[i]) / 2);
    }
  }
  return bezier_knots(max_degree, breaks);
}

class Interpolation {
 public:
  explicit Interpolation(const Knots& knots)
      : degree_(knots.degree), count_(knots.count()), breaks_(breakpoints(knots)), piece_(degree_) {}

  Eigen::MatrixXd control_points(const Function& function) const {
    Eigen::MatrixXd points;
    for (Eigen::Index i = 0; i + 1 < breaks_.size(); ++i) {
      const Eigen::MatrixXd piece = piece_.control_points(function, breaks_[i], breaks_[i + 1]);
      if (i == 0) points.resize(count_, piece.cols());
      points.middleRows(i * degree_, degree_ + 1) = piece;
    }
    return points;
  }

 private:
  int degree_, count_;
  std::vector<double> breaks_;
  BezierInterpolation piece_;
};

// The knots that suit a surface's first parameter, judged on some lines across the domain of its second.
Knots knots_along(const std::function<Vec3(double, double)>& surface, const std::vector<double>& breaks,
                  const std::vector<double>& across, double accuracy) {
  const Eigen::Index lines = 9 + static_cast<Eigen::Index>(std::min<std::size_t>(across.size(), 24));
  const auto on_all_lines = [&](double t) {
    Eigen::RowVectorXd points(3 * lines);
    for (Eigen::Index k = 0; k < lines; ++k)
      points.segment<3>(3 * k) = surface(t, std::lerp(across.front(), across.back(), k / (lines - 1.0)));
    return points;
  };
  return choose_knots(on_all_lines, breaks, accuracy);
}

}  // namespace

Curve2 follow_curve(const std::function<Vec2(double)>& curve, const std::vector<double>& breaks, double accuracy) {
  const Function function = [&](double t) -> Eigen::RowVectorXd { return curve(t).transpose(); };
  Curve2 spline{choose_knots(function, breaks, accuracy / 2)};
  const Eigen::MatrixXd points = Interpolation(spline.knots).control_points(function);
  for (Eigen::Index i = 0; i < points.rows(); ++i) spline.points.emplace_back(points(i, 0), points(i, 1));
  return spline;
}

Surface follow_surface(const std::function<Vec3(double, double)>& surface, const std::vector<double>& u_breaks,
                       const std::vector<double>& v_breaks, double accuracy) {
  const auto transposed = [&](double v, double u) { return surface(u, v); };
  Surface spline{knots_along(surface, u_breaks, v_breaks, accuracy / 4),
                 knots_along(transposed, v_breaks, u_breaks, accuracy / 4)};
  const Interpolation along_v(spline.v);
  const Eigen::MatrixXd rows = Interpolation(spline.u).control_points([&](double u) -> Eigen::RowVectorXd {
    return along_v.control_points([&](double v) -> Eigen::RowVectorXd { return surface(u, v).transpose(); })
        .reshaped()
        .transpose();
  });
  const int columns = spline.v.count();
  for (int i = 0; i < spline.u.count(); ++i)
    for (int j = 0; j < columns; ++j)
      spline.points.emplace_back(rows(i, j), rows(i, columns + j), rows(i, 2 * columns + j));
  return spline;
}

}  // namespace nurbify
