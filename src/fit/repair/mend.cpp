// More fairing does not undo a fold: it shrinks, and so flattens a thin part to a knife edge. Here the fit's own energy
// is minimised with a penalty on each bound that is broken, by Gauss-Newton steps in the unknowns near the flaws.
// Sliding costs little in that energy, so a fold within the surface goes without moving it off the data.
#include "fit/repair/mend.h"

#include "core/budget.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "fit/repair/area_bounds.h"
#include "fit/repair/bend_bounds.h"
#include "fit/repair/loose_part.h"

namespace nurbify {
namespace {

constexpr int most_steps = 6, most_halvings = 6;
constexpr double enough_gain = 0.02;  // of all that the steps have gained

// The weights of one bound, beside that of all its cell's data.
constexpr double first_penalty = 3, penalty_growth = 2, greatest_penalty = 1000, guard_penalty = 100, gap_penalty = 3;
constexpr double first_bend_penalty = 0.1, bend_penalty_growth = 2.5;  // with the radius as the unit of length

class Mender {
 public:
  Mender(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces)
      : fit_(fit), gaps_(mending.gaps), part_(fit.faces, fit.cells, fit.basis, mending.loose, surfaces) {
    std::vector<int> firmness = mending.firmness;
    std::vector<char> watched(firmness.size());
    for (int cell = 0; cell < firmness.size(); ++cell) {
      if (part_.slots_of(cell).empty()) firmness[cell] = unwatched;
      watched[cell] = firmness[cell] == guarded;  // the curvature at a fold is no guide to undoing it
    }
    bounds_ = area_bounds(fit.faces, fit.smooth_across, fit.cells, firmness);
    weights_.resize(bounds_.size());
    parallel_for(bounds_.size(),
                 [&](std::size_t k) { weights_[k] = weight_of(bounds_[k], firmness[bounds_[k].cell]); });
    for (const auto& [crossing, width] : gaps_)
      weights_.push_back(std::sqrt(
          gap_penalty * std::max(fit.fairing[cell_of(crossing.a)].data, fit.fairing[cell_of(crossing.b)].data)));
    const auto [radius, bend_firmness] = fit.bend_limit;
    if (radius > 0) bends_ = bend_bounds(fit.faces, fit.cells, watched);
    const double bend_penalty = first_bend_penalty * std::pow(bend_penalty_growth, bend_firmness);
    for (const BendBound& bend : bends_)
      weights_.push_back(radius * std::sqrt(bend_penalty * fit.fairing[bend.cell].data));
  }

  bool run(const Progress& progress) {
    const SparseMatrix& basis = part_.basis();
    if (basis.cols() == 0) return true;
    Eigen::VectorXd pull = basis.transpose() * pull_of_data();
    const SparseMatrix stiffness = project(fit_.equations.tangent_matrix(part_.slots()), basis);

    Cholesky factor;
    const Spots spots = find_spots();
    Eigen::VectorXd shortfalls = weighted_shortfalls();
    Eigen::ArrayXd total_gains = Eigen::ArrayXd::Zero(spots.of_slot.rows());
    for (int count = 0; count < most_steps; ++count) {
      progress.report("mending folds and crossings");
      const SparseMatrix slopes = basis.transpose() * slopes_of_broken_bounds(shortfalls);
      if (!factor.try_factor(stiffness + outer_product(slopes))) return false;
      progress.budget().spend(Work::mended_bound, static_cast<double>(weights_.size()));
      progress.budget().spend(Work::factoring_operation, factor.operations());
      const Eigen::VectorXd step = factor.solve(pull + slopes * nonzeros_of(shortfalls));
      const Eigen::VectorXd resistance = stiffness.selfadjointView<Eigen::Lower>() * step, shift = basis * step;

      // Each spot takes the longest share of the step that lowers its own energy.
      const Eigen::ArrayXd penalties = spots.of_bound * shortfalls.cwiseAbs2(),
                           descents = spots.of_unknown * step.cwiseProduct(2 * pull),
                           curvatures = spots.of_unknown * step.cwiseProduct(resistance);
      Eigen::ArrayXd lengths = Eigen::ArrayXd::Zero(penalties.size()), next = lengths + 1, gains;
      for (int halving = 0; (next != lengths).any(); ++halving) {
        part_.move(shift.cwiseProduct(spots.of_slot.transpose() * (next - lengths).matrix()));
        lengths = next;
        shortfalls = weighted_shortfalls();
        gains =
            penalties - (spots.of_bound * shortfalls.cwiseAbs2()).array() + lengths * (descents - lengths * curvatures);
        next = (gains > -1e-9 * penalties).select(lengths, lengths * (halving < most_halvings ? 0.5 : 0));
      }
      pull -= resistance.cwiseProduct(spots.of_unknown.transpose() * lengths.matrix());
      total_gains += gains.max(0);
      if ((lengths == 0 || (lengths == 1 && gains <= enough_gain * total_gains)).all()) break;
    }
    return true;
  }

 private:
  // The parts of the problem that share nothing. Each matrix has a row for each, with ones for what belongs to it.
  struct Spots {
    SparseMatrix of_slot, of_unknown, of_bound;
  };

  Spots find_spots() const {
    const SparseMatrix& basis = part_.basis();
    DisjointSets sets(static_cast<int>(part_.moving_points().size()));
    // Returns one of the slots that it has joined, or -1.
    const auto join_cell = [&](int cell, int slot) {
      for (const int other : part_.slots_of(cell)) {
        if (slot < 0) slot = other;
        sets.join(slot, other);
      }
      return slot;
    };
    std::vector<int> cell_slots, bound_slots, unknown_slots, own_slots;
    for (int cell = 0; cell < fit_.cells.size(); ++cell) cell_slots.push_back(join_cell(cell, -1));
    for (const AreaBound& bound : bounds_) bound_slots.push_back(cell_slots[bound.cell]);
    for (const auto& [crossing, width] : gaps_)
      bound_slots.push_back(join_cell(cell_of(crossing.a), cell_slots[cell_of(crossing.b)]));
    for (const BendBound& bend : bends_) bound_slots.push_back(cell_slots[bend.cell]);
    for (int column = 0; column < basis.cols(); ++column) {
      unknown_slots.push_back(SparseMatrix::InnerIterator(basis, column).index() / 3);
      for (SparseMatrix::InnerIterator term(basis, column); term; ++term)
        sets.join(unknown_slots.back(), term.index() / 3);
    }
    for (int row = 0; row < basis.rows(); ++row) own_slots.push_back(row / 3);

    const DisjointSets::Labels spots = sets.labels();
    const auto membership = [&](const std::vector<int>& slots) {
      SparseMatrix matrix(spots.count, std::ssize(slots));
      for (int k = 0; k < slots.size(); ++k) {
        matrix.startVec(k);
        if (slots[k] >= 0) matrix.insertBack(spots.of_item[slots[k]], k) = 1;
      }
      matrix.finalize();
      return matrix;
    };
    return {membership(own_slots), membership(unknown_slots), membership(bound_slots)};
  }

  int cell_of(const Place& place) const { return fit_.cells.index(cell_at(fit_.faces, place)); }
  Tangents tangents_at(const Place& place) const { return fit_.faces[place.face].tangents(place.uv); }
  int first_bend() const { return static_cast<int>(bounds_.size() + gaps_.size()); }
  SecondDerivatives derivatives_at(const Place& place) const {
    return second_derivatives(fit_.faces[place.face], place.uv);
  }

  // Minus half the gradient of the fit's energy in the moving points.
  Eigen::VectorXd pull_of_data() const {
    PointRows present(part_.slots().size(), 3);
    for (int point = 0; point < present.rows(); ++point) present.row(point) = part_.point(point);
    const PointRows all = fit_.equations.tangent_right_side() - fit_.equations.tangent_product(present);
    const PointRows own = all(part_.moving_points(), Eigen::indexing::all);
    return Eigen::VectorXd::Map(own.data(), own.size());
  }

  // Turns a shortfall of area into the change of a derivative, over the cell, that would make it up.
  double weight_of(const AreaBound& bound, int firmness) const {
    const Cell& cell = fit_.cells[bound.cell];
    const Vec2 size = cell_box(fit_.faces[cell.face], cell).sizes();
    const Tangents at = tangents_at(bound.place);
    const double squared_slope =
        (at.du / size.y()).squaredNorm() + (at.dv / size.x()).squaredNorm() + bound.least / size.prod() + 1e-200;
    const double penalty = firmness == guarded
                               ? guard_penalty
                               : std::min(first_penalty * std::pow(penalty_growth, firmness), greatest_penalty);
    return std::sqrt(penalty * fit_.fairing[bound.cell].data / squared_slope);
  }

  Eigen::VectorXd weighted_shortfalls() const {
    Eigen::VectorXd shortfalls(weights_.size());
    parallel_for(bounds_.size(), [&](int k) {
      const Tangents at = tangents_at(bounds_[k].place);
      shortfalls[k] = weights_[k] * std::max(0.0, bounds_[k].least - at.du.cross(at.dv).dot(bounds_[k].normal));
    });
    for (int k = 0; k < gaps_.size(); ++k) {
      const auto& [a, b, apart] = gaps_[k].crossing;
      const double width = (tangents_at(a).point - tangents_at(b).point).dot(apart);
      shortfalls[std::ssize(bounds_) + k] = weights_[bounds_.size() + k] * std::max(0.0, gaps_[k].width - width);
    }
    parallel_for(bends_.size(), [&](int k) {
      shortfalls[first_bend() + k] =
          weights_[first_bend() + k] * excess_bend(derivatives_at(bends_[k].place), fit_.bend_limit.radius);
    });
    return shortfalls;
  }

  static Eigen::VectorXd nonzeros_of(const Eigen::VectorXd& values) {
    Eigen::VectorXd kept((values.array() > 0).count());
    std::copy_if(values.begin(), values.end(), kept.begin(), [](double value) { return value > 0; });
    return kept;
  }

  // A column for each, with the gradient of its weighted area, width or bend.
  SparseMatrix slopes_of_broken_bounds(const Eigen::VectorXd& shortfalls) const {
    const Vec3 zero = Vec3::Zero();
    std::vector<Triplet> entries;
    int column = 0;
    for (int k = 0; k < shortfalls.size(); ++k) {
      if (!(shortfalls[k] > 0)) continue;
      if (k < bounds_.size()) {
        const Tangents at = tangents_at(bounds_[k].place);
        const Vec3 normal = weights_[k] * bounds_[k].normal;
        part_.add_slopes(bounds_[k].place, {{zero, at.dv.cross(normal), normal.cross(at.du)}}, column, entries);
      } else if (k >= first_bend()) {
        const Place& place = bends_[k - first_bend()].place;
        SecondDerivatives by = excess_bend_slopes(derivatives_at(place));
        for (Vec3* slope : {&by.du, &by.dv, &by.duu, &by.duv, &by.dvv}) *slope *= -weights_[k];
        part_.add_slopes(place, by, column, entries);
      } else {
        const auto& [a, b, apart] = gaps_[k - bounds_.size()].crossing;
        part_.add_slopes(a, {{weights_[k] * apart, zero, zero}}, column, entries);
        part_.add_slopes(b, {{-weights_[k] * apart, zero, zero}}, column, entries);
      }
      ++column;
    }
    return from_triplets(part_.basis().rows(), column, entries);
  }

  // The lower triangle of columns * columns'.
  static SparseMatrix outer_product(const SparseMatrix& columns) {
    SparseMatrix identity(columns.cols(), columns.cols());
    identity.setIdentity();
    return project(identity, columns.transpose());
  }

  const FlawedFit& fit_;
  const std::vector<Gap>& gaps_;
  LoosePart part_;
  std::vector<AreaBound> bounds_;
  std::vector<BendBound> bends_;
  std::vector<double> weights_;  // of the bounds on the area, then of the gaps, and then of the bends
};

}  // namespace

bool mend(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces, const Progress& progress) {
  return Mender(fit, mending, surfaces).run(progress);
}

}  // namespace nurbify
