// One linear solve in the network's own space: each patch is held softly to its present points and slopes, and firmly
// to the neighbour's surface and tangent plane along the border. Where a gap is left, knots are added along the side.
// Where that drags the surface off points of the scan, those pull harder, and knots are added beside the border.
#include "part/networks/pin_network.h"

#include <set>

#include "brep/checks/folds.h"
#include "brep/deviation.h"
#include "core/budget.h"
#include "core/parallel.h"
#include "core/random.h"
#include "part/free_form/net_equations.h"
#include "part/free_form/pin_face.h"
#include "spline/knots.h"

namespace nurbify {
namespace {

constexpr int pins_per_span = 5, holds_per_span = 3;

struct BorderPin {
  int side;
  Vec2 uv;
  Tangents at;
  Offset offset;  ///< from the neighbour

  double bend() const { return angle_between(at.normal(), offset.normal); }
};

// The slope across the border, turned into the neighbour's tangent plane. It is kept long enough not to fold.
Vec3 tangent_slope(const BorderPin& pin, double patch_width) {
  constexpr double least_speed = 0.3;
  const auto slope = [&](const Vec2& way) -> Vec3 { return way.x() * pin.at.du + way.y() * pin.at.dv; };
  const Vec3 inward = pin.offset.normal.cross(slope(along_side(pin.side))).normalized(),
             along = inward.cross(pin.offset.normal), across = slope(inward_from_side(pin.side));
  return across.dot(along) * along + std::max(across.dot(inward), least_speed * patch_width) * inward;
}

struct HeldPoint {
  Vec3 point;
  Vec2 uv;
  double pull = 1;
};

// So many parameters in each span.
std::vector<double> spread_over(const Knots& knots, int count) {
  const std::vector<double> breaks = breakpoints(knots);
  std::vector<double> parameters;
  for (std::size_t span = 1; span < breaks.size(); ++span)
    for (int i = 0; i < count; ++i) parameters.push_back(std::lerp(breaks[span - 1], breaks[span], (i + 0.5) / count));
  return parameters;
}

class NetworkPinner {
 public:
  NetworkPinner(FitProblem form, std::vector<Surface> surfaces, const LabelledMesh& labelled,
                const NetworkBorder& border)
      : form_(std::move(form)),
        surfaces_(std::move(surfaces)),
        labelled_(labelled),
        neighbours_(surfaces_.size()),
        held_(surfaces_.size()),
        relaxations_(surfaces_.size()),
        is_relaxing_(surfaces_.size()) {
    for (int face = 0; face < surfaces_.size(); ++face) {
      for (int side = 0; side < 4; ++side) {
        const auto point = [&](double t) { return evaluate(surfaces_[face], from_side_frame(side, {t, 0})); };
        neighbours_[face][side] =
            form_.across[face][side].face >= 0 ? -1 : border.neighbour_at(point(0.5), point(0.6) - point(0.4));
      }
    }
  }

  const std::vector<Surface>& surfaces() const { return surfaces_; }
  bool is_relaxing() const { return std::ranges::count(is_relaxing_, true) > 0; }

  // Those of the points that the patches along the border keep well within the tolerance.
  void hold(const PatchNetwork& network, std::span<const Vec3> points, const Progress& progress) {
    std::vector<Place> places(points.size());
    project_points(to_brep(patches_of(network, surfaces_)), points, labelled_.tolerance, progress,
                   [&](std::size_t i, const auto& nearest) {
                     if (nearest.distance < 0.9 * labelled_.tolerance) places[i] = nearest.place;
                   });
    for (std::size_t i = 0; i < points.size(); ++i)
      if (places[i].face >= 0 && std::ranges::max(neighbours_[places[i].face]) >= 0)
        held_[places[i].face].push_back({points[i], places[i].uv});
  }

  // False if the equations break down.
  bool solve(Budget& budget) {
    SplineSpace space = form_.make_space(form_.breaks);
    std::vector<std::optional<NetEquations>> equations(surfaces_.size());
    parallel_for(
        equations.size(),
        [&](int face) { add_rows(face, space.faces[face], equations[face].emplace(space.faces[face], false)); }, 4);
    std::vector<Triplet> entries;
    Eigen::MatrixXd right_sides(space.basis.rows(), 3);
    int first = 0;
    for (const std::optional<NetEquations>& own : equations) {
      const SparseMatrix block = own->matrix().selfadjointView<Eigen::Lower>();
      for (int column = 0; column < block.cols(); ++column)
        for (SparseMatrix::InnerIterator entry(block, column); entry; ++entry)
          entries.emplace_back(first + entry.row(), first + column, entry.value());
      right_sides.middleRows(std::exchange(first, first + static_cast<int>(block.rows())), block.rows()) =
          own->right_sides();
    }
    const SparseMatrix matrix = from_triplets(first, first, entries);
    budget.spend(Work::solved_control_point, 2 * first);
    Cholesky factor;
    if (!factor.try_factor(project(matrix, space.basis))) return false;
    const Eigen::MatrixXd points = space.basis * factor.solve(space.basis.transpose() * right_sides);
    surfaces_ = std::move(space.faces);
    int row = 0;
    for (Surface& surface : surfaces_)
      for (int i = 0; i < surface.u.count() * surface.v.count(); ++i) surface.points.emplace_back(points.row(row++));
    return points.allFinite();
  }

  // The next solve smooths the patches that fold, harder each time, and lets go of their border for once.
  std::vector<Vec3> relax_folds(const PatchNetwork& network) {
    std::vector<Vec3> places;
    is_relaxing_.assign(surfaces_.size(), false);
    for (const Place& fold : find_folds(to_brep(patches_of(network, surfaces_)))) {
      places.push_back(evaluate(surfaces_[fold.face], fold.uv));
      relaxations_[fold.face] += !std::exchange(is_relaxing_[fold.face], true);
      held_[fold.face].clear();
    }
    return places;
  }

  struct Misfits {
    std::vector<Vec3> gaps;
    double widest_bend = 0;
    int lost_points = 0;
  };

  // The spans that leave a gap, a kink or a miss are halved for the next solve.
  Misfits measure_and_refine() {
    Misfits misfits;
    AddedBreaks added(surfaces_.size());
    for (int face = 0; face < surfaces_.size(); ++face) {
      for (const BorderPin& pin : pins_of(face, surfaces_[face])) {
        const bool has_gap = !(std::abs(pin.offset.distance) < labelled_.widest_gap);
        if (has_gap) misfits.gaps.push_back(pin.at.point);
        misfits.widest_bend = std::max(misfits.widest_bend, pin.bend());
        if (!is_relaxing_[face] && (has_gap || pin.bend() > 0.8 * smooth_join_angle))
          halve({face, pin.uv}, pin.side % 2, added);
      }
      misfits.lost_points += pull_at_misses(face, added);
    }
    for (int face = 0; face < surfaces_.size(); ++face) {
      for (const int direction : {0, 1}) {
        std::vector<double>& breaks = form_.breaks[face][direction];
        breaks.insert(breaks.end(), added[face][direction].begin(), added[face][direction].end());
        std::ranges::sort(breaks);
      }
    }
    return misfits;
  }

 private:
  using AddedBreaks = std::vector<std::array<std::set<double>, 2>>;

  void halve(const Place& place, int direction, AddedBreaks& added, double shortest = 0) const {
    const std::vector<double>& breaks = form_.breaks[place.face][direction];
    const auto end = std::upper_bound(breaks.begin(), breaks.end() - 1, place.uv[direction]);
    if ((end[0] - end[-1]) * form_.extents[place.face][direction] < shortest) return;
    for (const TiedAxis& axis : form_.ties.group_of(place.face, direction))
      added[axis.face][axis.direction].insert(axis.image_of((end[-1] + end[0]) / 2));
  }

  // Returns their number.
  int pull_at_misses(int face, AddedBreaks& added) {
    constexpr double shortest_span = 8;  // in tolerances, so that the surface does not curl
    const SurfaceEvaluator surface(surfaces_[face]);
    int lost = 0;
    for (HeldPoint& held : held_[face]) {
      const FootPoint foot = surface.foot_point(held.point, held.uv, 3, 1e-3);
      held.uv = foot.uv;
      if (std::abs(foot.at.normal().dot(held.point - foot.at.point)) < 0.97 * labelled_.tolerance) continue;
      ++lost;
      held.pull = 3;
      for (int side = 0; side < 4; ++side)
        if (neighbours_[face][side] >= 0)
          halve({face, from_side_frame(side, {0, 0})}, 1 - side % 2, added, shortest_span * labelled_.tolerance);
    }
    return lost;
  }

  std::vector<BorderPin> pins_of(int face, const Surface& shape) const {
    const SurfaceEvaluator surface(surfaces_[face]);
    std::vector<BorderPin> pins;
    for (int side = 0; side < 4; ++side) {
      if (neighbours_[face][side] < 0) continue;
      std::vector<double> parameters = spread_over(side % 2 == 0 ? shape.u : shape.v, pins_per_span);
      parameters.insert(parameters.end(), {0, 1});
      for (const double t : parameters) {
        Vec2 uv = from_side_frame(side, {0, 0});
        uv[side % 2] = t;
        const Tangents at = surface.tangents(uv);
        pins.push_back({side, uv, at, labelled_.offset_from(neighbours_[face][side], at.point)});
      }
    }
    return pins;
  }

  void add_rows(int face, const Surface& shape, NetEquations& equations) const {
    constexpr double usual_tilt = radians(6), pin_tilt = radians(0.05);
    const double detail = std::min(labelled_.tolerance, usual_tolerance);
    const SurfaceEvaluator surface(surfaces_[face]);
    const Vec2& extent = form_.extents[face];
    const std::vector<double> columns = spread_over(shape.v, holds_per_span);
    for (const double u : spread_over(shape.u, holds_per_span)) {
      for (const double v : columns) {
        const Tangents at = surface.tangents({u, v});
        equations.add_point({u, v}, at.point, detail / 2);
        equations.add_slope({u, v}, Vec2::UnitX(), at.du, usual_tilt * extent.x());
        equations.add_slope({u, v}, Vec2::UnitY(), at.dv, usual_tilt * extent.y());
      }
    }
    if (is_relaxing_[face]) {
      const double reach = 0.06 * relaxations_[face],
                   rows = static_cast<double>(shape.u.count() * columns.size() * holds_per_span);
      equations.add_bending(detail / (square(reach) * std::sqrt(rows)));
      return;
    }
    for (const HeldPoint& held : held_[face]) {
      const Tangents at = surface.tangents(held.uv);
      const double offset = at.normal().dot(held.point - at.point), slack = 0.7 * labelled_.tolerance;
      equations.add_point(held.uv, at.point + (offset - std::clamp(offset, -slack, slack)) * at.normal(),
                          detail / (4 * held.pull));
    }
    for (const BorderPin& pin : pins_of(face, shape)) {
      const auto& [distance, normal] = pin.offset;
      equations.add_point(pin.uv, pin.at.point - distance * normal, labelled_.widest_gap / 20);
      const double width = extent[1 - pin.side % 2];
      equations.add_slope(pin.uv, inward_from_side(pin.side), tangent_slope(pin, width), pin_tilt * width);
    }
  }

  FitProblem form_;
  std::vector<Surface> surfaces_;
  const LabelledMesh& labelled_;
  std::vector<std::array<int, 4>> neighbours_;  // the region beyond each side that is pinned, or -1
  std::vector<std::vector<HeldPoint>> held_;
  std::vector<int> relaxations_;
  std::vector<char> is_relaxing_;
};

}  // namespace

Outcome<PinnedNetwork> pin_network(const PatchNetwork& network, FitProblem form, std::vector<Surface> surfaces,
                                   std::span<const Vec3> points, const LabelledMesh& labelled,
                                   const NetworkBorder& border, const Progress& progress) {
  constexpr int most_rounds = 12, most_rounds_for_looks = 4;
  NetworkPinner pinner(std::move(form), std::move(surfaces), labelled, border);
  constexpr std::size_t most_held_points = 30000;
  constexpr double harmless_loss = 0.001;
  std::vector<Vec3> held;
  for (const int i : random_subset(points.size(), most_held_points)) held.push_back(points[i]);
  pinner.hold(network, held, progress);
  NetworkPinner::Misfits misfits;
  std::vector<Vec3> folds;
  for (int round = 0; round < most_rounds; ++round) {
    progress.report("pinning the free-form faces");
    if (!pinner.solve(progress.budget())) return Failure{"its border cannot be pinned"};
    misfits = pinner.measure_and_refine();
    const bool is_close = misfits.widest_bend < smooth_join_angle &&
                          misfits.lost_points <= harmless_loss * static_cast<double>(held.size());
    const bool is_pinned =
        !pinner.is_relaxing() && misfits.gaps.empty() && (is_close || round + 1 >= most_rounds_for_looks);
    folds = pinner.relax_folds(network);
    if (is_pinned && folds.empty()) return PinnedNetwork{model_of(network, pinner.surfaces()), misfits.widest_bend};
  }
  if (!folds.empty()) return Failure{"it folds where it is pinned", std::move(folds)};
  return Failure{"its border does not reach the exact faces", std::move(misfits.gaps)};
}

}  // namespace nurbify
