// Each unknown meets at most 7 x 7 others, so the normal equations are kept as stencils. The energies are Kronecker
// products of the Gram matrices in u and in v.
#include "part/free_form/net_equations.h"

#include "core/geometry.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

constexpr int stencil_reach = 3, stencil_width = 2 * stencil_reach + 1;

using GramRows = std::vector<std::array<double, stencil_width>>;

// The integrals of the products of derivatives, with each span weighted by a power of its length.
GramRows gram_of(const Knots& knots, int order, double power) {
  constexpr std::array<std::pair<double, double>, 4> gauss{{{0.0694318442029737, 0.1739274225687269},
                                                            {0.3300094782075719, 0.3260725774312731},
                                                            {0.6699905217924281, 0.3260725774312731},
                                                            {0.9305681557970263, 0.1739274225687269}}};
  GramRows gram(knots.count());
  for (int span = knots.degree; span < knots.count() && order <= knots.degree; ++span) {
    const double length = knots.values[span + 1] - knots.values[span];
    if (length == 0) continue;
    for (const auto& [place, weight] : gauss) {
      const BasisValues values = basis_functions(knots, span, knots.values[span] + place * length, order);
      const double factor = weight * std::pow(length, power + 1);
      for (int a = 0; a <= knots.degree; ++a)
        for (int b = 0; b <= knots.degree; ++b)
          gram[span - knots.degree + a][stencil_reach + b - a] += factor * values[a] * values[b];
    }
  }
  return gram;
}

}  // namespace

NetEquations::NetEquations(const Surface& shape, bool is_constant_in_v)
    : shape_(shape),
      columns_(is_constant_in_v ? 1 : shape.v.count()),
      stencils_(1UL * shape.u.count() * columns_ * stencil_width * stencil_width),
      right_sides_(Eigen::MatrixXd::Zero(1L * shape.u.count() * columns_, 3)) {}

double& NetEquations::entry(int i, int j, int k, int l) {
  if (columns_ == 1) j = l = 0;
  return stencils_[((i * columns_ + j) * stencil_width + stencil_reach + k - i) * stencil_width + stencil_reach + l -
                   j];
}

// The row is a combination of the point and of its derivatives in u and in v.
void NetEquations::add_row(const Vec2& uv, const Vec3& factors, const Vec3& target, double deviation) {
  const Knots &u = shape_.u, &v = shape_.v;
  const int span_u = find_span(u, uv.x()), span_v = find_span(v, uv.y());
  const BasisValues in_u = basis_functions(u, span_u, uv.x()), in_v = basis_functions(v, span_v, uv.y());
  const bool has_slope = factors[0] == 0;
  const BasisValues slope_u = has_slope ? basis_functions(u, span_u, uv.x(), 1) : BasisValues{},
                    slope_v = has_slope ? basis_functions(v, span_v, uv.y(), 1) : BasisValues{};
  double row[4][4] = {};
  for (int a = 0; a <= u.degree; ++a)
    for (int b = 0; b <= v.degree; ++b)
      row[a][columns_ == 1 ? 0 : b] +=
          ((factors[0] * in_u[a] + factors[1] * slope_u[a]) * in_v[b] + factors[2] * in_u[a] * slope_v[b]) / deviation;
  const int first_u = span_u - u.degree, first_v = columns_ == 1 ? 0 : span_v - v.degree,
            count_v = columns_ == 1 ? 1 : v.degree + 1;
  for (int a = 0; a <= u.degree; ++a) {
    for (int b = 0; b < count_v; ++b) {
      right_sides_.row((first_u + a) * columns_ + first_v + b) += row[a][b] / deviation * target;
      for (int c = a; c <= u.degree; ++c) {
        double* entries = &entry(first_u + a, first_v + b, first_u + c, first_v);
        for (int d = 0; d < count_v; ++d) entries[d] += row[a][b] * row[c][d];
      }
    }
  }
}

void NetEquations::add_point(const Vec2& uv, const Vec3& target, double deviation) {
  add_row(uv, Vec3::UnitX(), target, deviation);
}

void NetEquations::add_slope(const Vec2& uv, const Vec2& way, const Vec3& target, double deviation) {
  add_row(uv, {0, way.x(), way.y()}, target, deviation);
}

void NetEquations::add_energy(const std::array<int, 2>& orders, const Vec2& powers, double weight) {
  if (columns_ == 1 && orders[1] > 0) return;
  const GramRows in_u = gram_of(shape_.u, orders[0], powers[0]), in_v = gram_of(shape_.v, orders[1], powers[1]);
  const int rows = shape_.u.count(), columns = shape_.v.count();
  for (int i = 0; i < rows; ++i)
    for (int k = i; k < std::min(rows, i + stencil_reach + 1); ++k)
      for (int j = 0; j < columns; ++j)
        for (int l = std::max(0, j - stencil_reach); l < std::min(columns, j + stencil_reach + 1); ++l)
          entry(i, j, k, l) += weight * in_u[i][stencil_reach + k - i] * in_v[j][stencil_reach + l - j];
}

void NetEquations::add_fairing(int order, double share) {
  for (int in_u = 0; in_u <= order; ++in_u) {
    const Vec2 orders(in_u, order - in_u);
    add_energy({in_u, order - in_u}, (2 - 2.0 / order) * orders - Vec2::Ones(), 1 / square(share));
  }
}

void NetEquations::add_bending(double angle) {
  for (int in_u = 0; in_u <= 2; ++in_u) add_energy({in_u, 2 - in_u}, Vec2::Zero(), (1 + in_u % 2) / square(angle));
}

SparseMatrix NetEquations::matrix() const {
  const int rows = shape_.u.count();
  SparseMatrix matrix(right_sides_.rows(), right_sides_.rows());
  matrix.reserve(right_sides_.rows() * (stencil_width * stencil_width + 1) / 2);
  for (int unknown = 0; unknown < matrix.cols(); ++unknown) {
    const int i = unknown / columns_, j = unknown % columns_;
    const double* middle = &stencils_[(2UL * unknown + 1) * stencil_width * stencil_width / 2];
    matrix.startVec(unknown);
    for (int k = i; k < std::min(rows, i + stencil_reach + 1); ++k)
      for (int l = k == i ? j : std::max(0, j - stencil_reach); l < std::min(columns_, j + stencil_reach + 1); ++l)
        matrix.insertBack(k * columns_ + l, unknown) = middle[(k - i) * stencil_width + l - j];
  }
  matrix.finalize();
  return matrix;
}

std::optional<Surface> NetEquations::solve() const {
  Cholesky factor;
  if (!factor.try_factor(matrix())) return std::nullopt;
  const Eigen::MatrixXd solution = factor.solve(right_sides_);
  if (!solution.allFinite()) return std::nullopt;
  Surface surface{shape_.u, shape_.v};
  for (int i = 0; i < shape_.u.count(); ++i)
    for (int j = 0; j < shape_.v.count(); ++j) surface.points.emplace_back(solution.row(i * columns_ + j % columns_));
  return surface;
}

}  // namespace nurbify
