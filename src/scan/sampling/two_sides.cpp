// A neighbourhood is fitted as a quadratic middle sheet, with each point a linearly varying half thickness above or
// below it. Sides and shape are found in turn. Splitting any noise in two leaves 0.4 to 0.6 of it, so a split that
// leaves under a quarter has found two sheets.
#include "scan/sampling/two_sides.h"

#include "core/dense.h"
#include "core/geometry.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "scan/principal_axes.h"

namespace nurbify {
namespace {

constexpr double most_left_by_split = 0.25, least_share_of_side = 0.2, least_two_sided_share = 0.6;
constexpr std::size_t wall_probes = 64, most_wall_nodes = 6000;

using WallTerms = Eigen::Matrix<double, 9, 1>;

struct TwoSheets {
  PrincipalAxes frame;
  WallTerms coefficients = WallTerms::Zero();
  double noise = 0;
  bool is_clear = false;

  /// In units of the neighbourhood's size, with the height first.
  Vec3 local(const Vec3& point) const { return frame.axes.transpose() * (point - frame.centre) / frame.spread[2]; }

  static WallTerms terms(const Vec3& local, double side) {
    const double x = local[1], y = local[2];
    return WallTerms(1, x, y, x * x, x * y, y * y, side, side * x, side * y);
  }

  WallPlace place(const Vec3& point) const {
    const Vec3 at = local(point);
    const double middle = coefficients.dot(terms(at, 0)), half = coefficients.dot(terms(at, 1)) - middle;
    const WallTerms& c = coefficients;
    const Vec3 normal(1, -c[1] - 2 * c[3] * at[1] - c[4] * at[2], -c[2] - c[4] * at[1] - 2 * c[5] * at[2]);
    return {point - frame.spread[2] * (at[0] - middle) / normal.squaredNorm() * (frame.axes * normal),
            frame.spread[2] * std::abs(half) / normal.norm()};
  }
};

TwoSheets fit_two_sheets(const std::vector<Vec3>& points, std::span<const Neighbour> neighbours) {
  constexpr int most_rounds = 8;
  TwoSheets sheets{principal_axes(points, neighbours)};
  if (sheets.frame.spread[1] == 0) return sheets;
  std::vector<Vec3> locals;
  for (const Neighbour& neighbour : neighbours) locals.push_back(sheets.local(points[neighbour.index]));
  std::vector<double> sides(locals.size());  // none at first, which fits one sheet
  for (int round = 0, changes = 1; round < most_rounds && changes > 0; ++round) {
    Eigen::Matrix<double, 9, 9> gram = 1e-9 * decltype(gram)::Identity();
    WallTerms moments = WallTerms::Zero();
    for (std::size_t i = 0; i < locals.size(); ++i) {
      const WallTerms terms = TwoSheets::terms(locals[i], sides[i]);
      gram.noalias() += terms * terms.transpose();
      moments += locals[i][0] * terms;
    }
    sheets.coefficients = solve_positive(gram, moments);
    changes = 0;
    for (std::size_t i = 0; i < locals.size(); ++i) {
      const double side = locals[i][0] > sheets.coefficients.dot(TwoSheets::terms(locals[i], 0)) ? 1 : -1;
      changes += std::exchange(sides[i], side) != side;
    }
  }
  double squares = 0, balance = 0;
  for (std::size_t i = 0; i < locals.size(); ++i) {
    squares += square(locals[i][0] - sheets.coefficients.dot(TwoSheets::terms(locals[i], sides[i])));
    balance += sides[i] / static_cast<double>(locals.size());
  }
  const double left = std::sqrt(squares / static_cast<double>(locals.size() - WallTerms::RowsAtCompileTime));
  sheets.noise = left * sheets.frame.spread[2];
  // The two sides must lie over each other. A step, or two scan lines, would have them side by side.
  Vec2 apart = Vec2::Zero();
  for (std::size_t i = 0; i < locals.size(); ++i)
    apart += sides[i] * locals[i].tail<2>().cwiseQuotient(sheets.frame.spread.tail<2>()) * sheets.frame.spread[2];
  sheets.is_clear = left < most_left_by_split * sheets.coefficients[6] &&
                    std::abs(balance) < 1 - 2 * least_share_of_side &&
                    apart.norm() < 0.5 * static_cast<double>(locals.size());
  return sheets;
}

// Those that are clear, of the fits round so many of the points.
std::vector<TwoSheets> clear_sheets(const std::vector<Vec3>& points, const PointIndex& index,
                                    const std::vector<int>& probes, int neighbours, std::span<const char> strays = {}) {
  std::vector<TwoSheets> fits(probes.size());
  const auto fit = [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(points[probes[i]], neighbours, found);
    if (!strays.empty()) std::erase_if(found, [&](const Neighbour& neighbour) { return strays[neighbour.index]; });
    if (2 * std::ssize(found) > neighbours) fits[i] = fit_two_sheets(points, found);
  };
  parallel_for(probes.size(), fit, 8);
  std::erase_if(fits, [](const TwoSheets& sheets) { return !sheets.is_clear; });
  return fits;
}

}  // namespace

std::optional<ThinWall> find_thin_wall(const std::vector<Vec3>& points, const PointIndex& index,
                                       std::span<const char> strays) {
  std::vector<int> probes;
  for (int i = 0; i < points.size(); ++i)
    if (strays.empty() || !strays[i]) probes.push_back(i);
  const auto count = std::ssize(probes);
  probes = pick(probes, random_subset(probes.size(), wall_probes));
  std::optional<ThinWall> wall;
  double most = least_two_sided_share * wall_probes;
  for (int neighbours = 36; neighbours <= 144 && 8L * neighbours < count; neighbours *= 2) {
    std::vector<double> thicknesses, noises;
    for (const TwoSheets& sheets : clear_sheets(points, index, probes, neighbours, strays)) {
      thicknesses.push_back(2 * sheets.place(sheets.frame.centre).half_thickness);
      noises.push_back(sheets.noise);
    }
    if (static_cast<double>(noises.size()) <= most) continue;
    most = static_cast<double>(noises.size());
    // What the model leaves of the shape counts too, so the lower part is taken.
    wall = {median(thicknesses), quantile(noises, 0.35), neighbours};
  }
  return wall;
}

std::vector<WallPlace> places_in_wall(const std::vector<Vec3>& points, const ThinWall& wall) {
  const std::vector<TwoSheets> nodes =
      clear_sheets(points, PointIndex(points), random_subset(points.size(), most_wall_nodes), wall.neighbours);
  if (nodes.empty()) return {};
  std::vector<Vec3> centres;
  for (const TwoSheets& node : nodes) centres.push_back(node.frame.centre);
  const PointIndex index(centres);
  std::vector<WallPlace> places(points.size());
  parallel_for(points.size(),
               [&](std::size_t i) { places[i] = nodes[index.nearest(points[i]).index].place(points[i]); });
  return places;
}

}  // namespace nurbify
