// A cell's 16 basis functions are taken as polynomials and run on across the window round it; beyond the cell the
// B-splines themselves no longer sum to one.
#include "fit/solve/local_blend.h"

#include <algorithm>
#include <numeric>

#include "core/dense.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

constexpr int blend_degree = 3, order = 4, terms = order * order;
constexpr int enough_samples = 40;
using Gram = Eigen::Matrix<double, terms, terms>;
using LocalNet = Eigen::Matrix<double, terms, 3>;

struct LocalSystem {
  Gram gram = Gram::Zero();
  LocalNet moments = LocalNet::Zero();
  double squares = 0;

  void add(const Eigen::Vector4d& in_u, const Eigen::Vector4d& in_v, double weight, const Vec3& point) {
    const Eigen::Matrix4d products = in_v * in_u.transpose();
    const auto values = Eigen::Matrix<double, terms, 1>::Map(products.data());
    gram.noalias() += (weight * values) * values.transpose();
    moments.noalias() += (weight * values) * point.transpose();
    squares += weight * point.squaredNorm();
  }
};

// 1 on the span, and a Gaussian that falls to exp(-4) over `widths` times the span beside it.
double window(const SpanTable& spans, int span, double t, int widths) {
  const bool before = t < spans[span].start;
  const double outside = before ? spans[span].start - t : std::max(0.0, t - spans[span].end);
  const int beside = std::clamp(span + (before ? -1 : 1), 0, spans.size() - 1);
  return std::exp(-4 * square(outside * std::max(spans[span].inverse_length, spans[beside].inverse_length) / widths));
}

Eigen::Vector4d polynomials(const SpanTable& spans, int span, double t) {
  Eigen::Vector4d values, unused;
  spans.evaluate(blend_degree, span, t, values.data(), unused.data());
  return values;
}

LocalNet fit_cell(const SurfaceEvaluator& face, const Cells& cells, const Cell& cell,
                  const std::vector<Sample>& samples, const CellFairing& fairing) {
  std::vector<int> members;
  int widths = 0;
  do {
    widths += 1 + widths / 2;
    members.clear();
    for (int u = std::max(0, cell.u - widths); u <= std::min(face.u().size() - 1, cell.u + widths); ++u)
      for (int v = std::max(0, cell.v - widths); v <= std::min(face.v().size() - 1, cell.v + widths); ++v)
        std::ranges::copy(cells.samples(cells.index({0, u, v})), std::back_inserter(members));
  } while (members.size() < enough_samples * widths && members.size() < samples.size());

  LocalSystem system;
  for (const int member : members) {
    const Sample& sample = samples[member];
    const Vec2& uv = sample.place.uv;
    const double weight = window(face.u(), cell.u, uv.x(), widths) * window(face.v(), cell.v, uv.y(), widths);
    system.add(polynomials(face.u(), cell.u, uv.x()), polynomials(face.v(), cell.v, uv.y()),
               (weight + 1e-9) * sample.weight * (sample.robust_weight + 1e-9), sample.point);
  }
  for (int row = 0; row < terms; ++row)
    for (int column = 0; column < terms; ++column)
      system.gram(row, column) += fairing.coupling(face.u().product_integrals(cell.u, row / order, column / order),
                                                   face.v().product_integrals(cell.v, row % order, column % order));
  return solve_positive(system.gram, system.moments);
}

// The say that a span has in one of its control points.
double blend_weight(const Knots& knots, const SpanTable& spans, int span, int function, BlendScheme scheme) {
  const int position = function - spans[span].first_function;
  const bool is_middle = position == 1 || position == 2;
  // The first and the last control point have an outer span only.
  constexpr double last_resort = 1e-9;
  switch (scheme) {
    case BlendScheme::equal:
      return 1;
    case BlendScheme::middle_two:
      return is_middle ? 1 : last_resort;
    case BlendScheme::at_span_middles:
      return polynomials(spans, span, (spans[span].start + spans[span].end) / 2)[position];
    case BlendScheme::at_node:
      break;
  }
  const BasisRow at_node = basis_row(knots, greville(knots, function));
  const int other = function + (position == 3) - (position == 0) - at_node.first;
  return last_resort + (other >= 0 && other <= blend_degree ? at_node.weights[other] : 0);
}

void subdivide(const std::vector<Sample>& samples, const std::vector<int>& members, const Box2& box, double error,
               int depth, Breaks& breaks) {
  if (depth == 0 || members.size() < 2 * enough_samples) return;
  LocalSystem system;
  system.gram.diagonal().array() += 1e-9;
  std::array<std::vector<int>, 4> quarters;
  for (const int member : members) {
    const Vec2 local = 2 * (samples[member].place.uv - box.center()).cwiseQuotient(box.sizes());
    const auto powers = [](double t) { return Eigen::Vector4d(1, t, t * t, t * t * t); };
    system.add(powers(local.x()), powers(local.y()), 1, samples[member].point - samples[members[0]].point);
    quarters[(local.x() > 0) + 2 * (local.y() > 0)].push_back(member);
  }
  const double left_over =
      system.squares - system.moments.cwiseProduct(solve_positive(system.gram, system.moments)).sum();
  if (left_over <= square(error) * static_cast<double>(members.size())) return;
  for (const int direction : {0, 1}) breaks[direction].push_back(box.center()[direction]);
  for (int quarter = 0; quarter < 4; ++quarter)
    subdivide(samples, quarters[quarter], Box2(box.center()).extend(box.corner(static_cast<Box2::CornerType>(quarter))),
              error, depth - 1, breaks);
}

}  // namespace

std::vector<Vec3> blend_local_fits(const SurfaceEvaluator& face, const Cells& cells, const std::vector<Sample>& samples,
                                   const std::vector<CellFairing>& fairing, BlendScheme scheme) {
  std::vector<LocalNet> nets(cells.size());
  parallel_for(
      nets.size(), [&](int index) { nets[index] = fit_cell(face, cells, cells[index], samples, fairing[index]); }, 4);
  const Surface& surface = face.surface();
  std::vector<Eigen::Vector4d> sums(static_cast<std::size_t>(surface.u.count()) * surface.v.count(),
                                    Eigen::Vector4d::Zero());
  for (int index = 0; index < cells.size(); ++index) {
    const Cell& cell = cells[index];
    for (int term = 0; term < terms; ++term) {
      const int i = face.u()[cell.u].first_function + term / order, j = face.v()[cell.v].first_function + term % order;
      const double weight =
          blend_weight(surface.u, face.u(), cell.u, i, scheme) * blend_weight(surface.v, face.v(), cell.v, j, scheme);
      sums[i * surface.v.count() + j] += weight * nets[index].row(term).transpose().homogeneous();
    }
  }
  std::vector<Vec3> points;
  for (const Eigen::Vector4d& sum : sums) points.emplace_back(sum.hnormalized());
  return points;
}

Breaks recursive_breaks(const std::vector<Sample>& samples, double error, int max_depth) {
  std::vector<int> all(samples.size());
  std::iota(all.begin(), all.end(), 0);
  Breaks breaks{{{0, 1}, {0, 1}}};
  subdivide(samples, all, {Vec2(0, 0), Vec2(1, 1)}, error, max_depth, breaks);
  for (std::vector<double>& line : breaks) {
    std::ranges::sort(line);
    line.erase(std::unique(line.begin(), line.end()), line.end());
  }
  return breaks;
}

}  // namespace nurbify
