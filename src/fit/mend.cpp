// More fairing does not undo a fold: it shrinks, and so flattens a thin part to a knife edge. Here the fit's own energy
// is minimised with a penalty on each bound that is broken, by Gauss-Newton steps in the unknowns near the flaws.
// Sliding costs little in that energy, so a fold within the surface goes without moving it off the data.
#include "fit/mend.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "fit/area_bounds.h"

namespace nurbify {
namespace {

constexpr int most_steps = 6, most_halvings = 6;
constexpr double enough_gain = 0.02;                                              // of all that the steps have gained
constexpr double first_penalty = 3, penalty_growth = 2, greatest_penalty = 1000;  // at a probe, beside a cell's data

constexpr double guard_penalty = 100, gap_penalty = 3;

class Mender {
 public:
  Mender(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces)
      : fit_(fit), gaps_(mending.gaps) {
    for (Surface& surface : surfaces) {
      first_point_.push_back(static_cast<int>(points_.size()));
      for (Vec3& point : surface.points) points_.push_back(&point);
    }
    free_unknowns(mending.loose);
    std::vector<int> firmness = mending.firmness;
    for (int cell = 0; cell < firmness.size(); ++cell) {
      bool moves = false;
      for_each_point(cell, [&](int point, int, int) { moves |= slots_[point] >= 0; });
      if (!moves) firmness[cell] = unwatched;
    }
    bounds_ = area_bounds(fit.faces, fit.smooth_across, fit.cells, firmness);
    weights_.resize(bounds_.size());
    parallel_for(bounds_.size(),
                 [&](std::size_t k) { weights_[k] = weight_of(bounds_[k], firmness[bounds_[k].cell]); });
    for (const auto& [crossing, width] : gaps_)
      weights_.push_back(std::sqrt(
          gap_penalty * std::max(fit.fairing[cell_of(crossing.a)].data, fit.fairing[cell_of(crossing.b)].data)));
  }

  void run(const Progress& progress) {
    if (basis_.cols() == 0) return;
    PointRows present(points_.size(), 3);
    for (int point = 0; point < points_.size(); ++point) present.row(point) = *points_[point];
    const PointRows pulls = fit_.equations.tangent_right_side() - fit_.equations.tangent_product(present);
    Eigen::VectorXd own_pulls(basis_.rows());
    for (int slot = 0; slot < moving_.size(); ++slot) own_pulls.segment<3>(3L * slot) = pulls.row(moving_[slot]);
    Eigen::VectorXd pull = basis_.transpose() * own_pulls;
    const SparseMatrix stiffness = project(fit_.equations.tangent_matrix(slots_), basis_);

    Cholesky factor;
    const Spots spots = find_spots();
    Eigen::VectorXd shortfalls = weighted_shortfalls();
    Eigen::ArrayXd total_gains = Eigen::ArrayXd::Zero(spots.of_slot.rows());
    for (int count = 0; count < most_steps; ++count) {
      progress.report("mending folds and crossings");
      const SparseMatrix slopes = basis_.transpose() * slopes_of_broken_bounds(shortfalls);
      factor.factor(stiffness + outer_product(slopes));
      const Eigen::VectorXd step = factor.solve(pull + slopes * nonzeros_of(shortfalls));
      const Eigen::VectorXd resistance = stiffness.selfadjointView<Eigen::Lower>() * step, shift = basis_ * step;

      // Each spot takes the longest share of the step that lowers its own energy.
      const Eigen::ArrayXd penalties = spots.of_bound * shortfalls.cwiseAbs2(),
                           descents = spots.of_unknown * step.cwiseProduct(2 * pull),
                           curvatures = spots.of_unknown * step.cwiseProduct(resistance);
      Eigen::ArrayXd lengths = Eigen::ArrayXd::Zero(penalties.size()), next = lengths + 1, gains;
      for (int halving = 0; (next != lengths).any(); ++halving) {
        move(shift.cwiseProduct(spots.of_slot.transpose() * (next - lengths).matrix()));
        lengths = next;
        shortfalls = weighted_shortfalls();
        gains =
            penalties - (spots.of_bound * shortfalls.cwiseAbs2()).array() + lengths * (descents - lengths * curvatures);
        next = (gains > -1e-9 * penalties).select(lengths, lengths * (halving < most_halvings ? 0.5 : 0));
      }
      pull -= resistance.cwiseProduct(spots.of_unknown.transpose() * lengths.matrix());
      total_gains += gains.max(0);
      if ((lengths == 0 || (lengths == 1 && gains <= enough_gain * total_gains)).all()) return;
    }
  }

 private:
  // The parts of the problem that share nothing. Each matrix has a row for each, with ones for what belongs to it.
  struct Spots {
    SparseMatrix of_slot, of_unknown, of_bound;
  };

  Spots find_spots() const {
    DisjointSets sets(static_cast<int>(moving_.size()));
    const auto join_cell = [&](int cell, int slot) {
      for_each_point(cell, [&](int point, int, int) {
        if (slots_[point] < 0) return;
        if (slot < 0) slot = slots_[point];
        sets.join(slot, slots_[point]);
      });
      return slot;
    };
    std::vector<int> cell_slots, bound_slots, unknown_slots, own_slots;
    for (int cell = 0; cell < fit_.cells.size(); ++cell) cell_slots.push_back(join_cell(cell, -1));
    for (const AreaBound& bound : bounds_) bound_slots.push_back(cell_slots[bound.cell]);
    for (const auto& [crossing, width] : gaps_)
      bound_slots.push_back(join_cell(cell_of(crossing.a), cell_slots[cell_of(crossing.b)]));
    for (int column = 0; column < basis_.cols(); ++column) {
      unknown_slots.push_back(SparseMatrix::InnerIterator(basis_, column).index() / 3);
      for (SparseMatrix::InnerIterator term(basis_, column); term; ++term)
        sets.join(unknown_slots.back(), term.index() / 3);
    }
    for (int row = 0; row < basis_.rows(); ++row) own_slots.push_back(row / 3);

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

  // Calls visit(point, a, b) for the control point of each function a in u and b in v that acts on the cell.
  template <class Visit>
  void for_each_point(int index, const Visit& visit) const {
    const Cell& cell = fit_.cells[index];
    const SurfaceEvaluator& face = fit_.faces[cell.face];
    const int columns = face.surface().v.count(),
              first =
                  first_point_[cell.face] + face.u()[cell.u].first_function * columns + face.v()[cell.v].first_function;
    for (int a = 0; a <= face.u().degree(); ++a)
      for (int b = 0; b <= face.v().degree(); ++b) visit(first + a * columns + b, a, b);
  }

  int cell_of(const Place& place) const { return fit_.cells.index(cell_at(fit_.faces, place)); }
  Tangents tangents_at(const Place& place) const { return fit_.faces[place.face].tangents(place.uv); }

  void free_unknowns(const std::vector<char>& loose) {
    std::vector<char> is_loose(points_.size());
    for (int cell = 0; cell < loose.size(); ++cell)
      if (loose[cell]) for_each_point(cell, [&](int point, int, int) { is_loose[point] = true; });
    std::vector<int> freed;
    slots_.assign(points_.size(), -1);
    for (int unknown = 0; unknown < fit_.basis.cols(); ++unknown) {
      bool acts = false;
      for (SparseMatrix::InnerIterator term(fit_.basis, unknown); term; ++term) acts |= is_loose[term.index()];
      if (!acts) continue;
      freed.push_back(unknown);
      for (SparseMatrix::InnerIterator term(fit_.basis, unknown); term; ++term) slots_[term.index()] = 0;
    }
    for (int point = 0; point < slots_.size(); ++point) {
      if (slots_[point] < 0) continue;
      slots_[point] = static_cast<int>(moving_.size());
      moving_.push_back(point);
    }
    basis_.resize(3 * std::ssize(moving_), 3 * std::ssize(freed));
    for (int column = 0; column < basis_.cols(); ++column) {
      basis_.startVec(column);
      for (SparseMatrix::InnerIterator term(fit_.basis, freed[column / 3]); term; ++term)
        basis_.insertBack(3 * slots_[term.index()] + column % 3, column) = term.value();
    }
    basis_.finalize();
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
    return shortfalls;
  }

  static Eigen::VectorXd nonzeros_of(const Eigen::VectorXd& values) {
    Eigen::VectorXd kept((values.array() > 0).count());
    std::copy_if(values.begin(), values.end(), kept.begin(), [](double value) { return value > 0; });
    return kept;
  }

  // Adds to a column the gradient, in the moving points, of by.point . S + by.du . S_u + by.dv . S_v at a place.
  void add_slopes(const Place& place, const Tangents& by, int column, std::vector<Triplet>& entries) const {
    const Cell cell = cell_at(fit_.faces, place);
    const SurfaceEvaluator& face = fit_.faces[cell.face];
    BasisValues value_u, slope_u, value_v, slope_v;
    face.u().evaluate(face.u().degree(), cell.u, place.uv.x(), value_u.data(), slope_u.data());
    face.v().evaluate(face.v().degree(), cell.v, place.uv.y(), value_v.data(), slope_v.data());
    for_each_point(fit_.cells.index(cell), [&](int point, int a, int b) {
      const Vec3 slope = value_v[b] * (value_u[a] * by.point + slope_u[a] * by.du) + value_u[a] * slope_v[b] * by.dv;
      for (int axis = 0; axis < 3 && slots_[point] >= 0; ++axis)
        entries.emplace_back(3 * slots_[point] + axis, column, slope[axis]);
    });
  }

  // A column for each, with the gradient of its weighted area or width.
  SparseMatrix slopes_of_broken_bounds(const Eigen::VectorXd& shortfalls) const {
    const Vec3 zero = Vec3::Zero();
    std::vector<Triplet> entries;
    int column = 0;
    for (int k = 0; k < shortfalls.size(); ++k) {
      if (!(shortfalls[k] > 0)) continue;
      if (k < bounds_.size()) {
        const Tangents at = tangents_at(bounds_[k].place);
        const Vec3 normal = weights_[k] * bounds_[k].normal;
        add_slopes(bounds_[k].place, {zero, at.dv.cross(normal), normal.cross(at.du)}, column, entries);
      } else {
        const auto& [a, b, apart] = gaps_[k - bounds_.size()].crossing;
        add_slopes(a, {weights_[k] * apart, zero, zero}, column, entries);
        add_slopes(b, {-weights_[k] * apart, zero, zero}, column, entries);
      }
      ++column;
    }
    SparseMatrix slopes(basis_.rows(), column);
    slopes.setFromTriplets(entries.begin(), entries.end());
    return slopes;
  }

  // The lower triangle of columns * columns'.
  static SparseMatrix outer_product(const SparseMatrix& columns) {
    SparseMatrix identity(columns.cols(), columns.cols());
    identity.setIdentity();
    return project(identity, columns.transpose());
  }

  void move(const Eigen::VectorXd& shift) {
    for (int slot = 0; slot < moving_.size(); ++slot) *points_[moving_[slot]] += shift.segment<3>(3L * slot);
  }

  const FlawedFit& fit_;
  const std::vector<Gap>& gaps_;
  std::vector<Vec3*> points_;        // of all faces
  std::vector<int> first_point_;     // of each face
  std::vector<int> moving_, slots_;  // the points that move, and each point's index among those, or -1
  SparseMatrix basis_;               // from the free unknowns' coordinates to those of the moving points
  std::vector<AreaBound> bounds_;
  std::vector<double> weights_;  // of the bounds, and then of the gaps
};

}  // namespace

void mend(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces, const Progress& progress) {
  Mender(fit, mending, surfaces).run(progress);
}

}  // namespace nurbify
