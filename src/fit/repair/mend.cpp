// More fairing does not undo a fold: it shrinks, and so flattens a thin part to a knife edge. Here the fit's own energy
// is minimised with a penalty on each bound that is broken, by Levenberg-Marquardt steps near the flaws.
// Sliding costs little in that energy, so a fold within the surface goes without moving it off the data.
#include "fit/repair/mend.h"

#include <numeric>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/sorting.h"
#include "fit/repair/part_equations.h"
#include "fit/repair/penalties.h"
#include "fit/solve/cell_sums.h"

namespace nurbify {
namespace {

constexpr int most_steps = 6, most_dampings = 5;
constexpr double damping_growth = 10;
constexpr double enough_gain = 0.02;  // of all that the steps have gained

// The two cells of each gap, and then of each bound on a crease.
std::vector<std::array<int, 2>> ties_of(const FlawedFit& fit, const Mending& mending) {
  const auto cell_of = [&](const Place& place) { return fit.cells.index(cell_at(fit.faces, place)); };
  std::vector<std::array<int, 2>> ties;
  for (const auto& [crossing, width] : mending.gaps) ties.push_back({cell_of(crossing.a), cell_of(crossing.b)});
  for (const CreaseBound& crease : mending.creases) ties.push_back({cell_of(crease.a), cell_of(crease.b)});
  return ties;
}

// Mends one loose part. Its elements are those of its cells, of its ties, and of its pinned cells once more.
class Mender {
 public:
  struct Effort {
    double bounds = 0, operations = 0;
  };

  Mender(const FlawedFit& fit, const Mending& mending, const LooseParts& parts, const LoosePart& part,
         std::vector<CellProbes>& probes)
      : fit_(fit), parts_(parts), part_(part) {
    for (const int cell : part.cells) {
      elements_.push_back(parts.element_of({&cell, 1}));
      penalties_.push_back(penalty_on(fit, cell, mending.firmness[cell], std::move(probes[cell])));
    }
    for (const int tie : part.ties) {
      elements_.push_back(parts.element_of(parts.tie(tie)));
      penalties_.push_back(tie < mending.gaps.size() ? penalty_on(fit, mending.gaps[tie])
                                                     : penalty_on(fit, mending.creases[tie - mending.gaps.size()]));
    }
    for (const int cell : part.cells) {
      std::vector<Pin> pins = fit.pins.of_cell(fit.faces[fit.cells[cell].face], fit.cells[cell]);
      if (pins.empty()) continue;
      elements_.push_back(parts.element_of({&cell, 1}));
      penalties_.push_back(penalty_on(fit, cell, std::move(pins)));
    }
  }

  // False if the equations are singular.
  bool run(const std::vector<FaceBasis>& bases, Effort& effort) {
    PartEquations of_fit = equations_of_fit(bases);
    Cholesky factor;
    double total_gain = 0, damping = 0;
    penalty_ = measure();
    for (int count = 0; count < most_steps; ++count) {
      PartEquations all = with_broken_bounds(of_fit);
      all.lower.diagonal().array() += damping;
      std::optional<Move> move;
      for (int dampings = 0; !move; ++dampings) {
        if (dampings > most_dampings) return true;
        if (!factor.try_factor(all.lower)) return false;
        for (const auto& own : penalties_) effort.bounds += static_cast<double>(own->count());
        effort.operations += factor.operations();
        const Eigen::VectorXd step = factor.solve(all.right_side);
        move = try_step(step, of_fit);
        if (move) break;
        // Beside a pin, sliding costs next to nothing, so a step can be the size of the model. No share of that helps.
        const double stiffness = step.dot(all.right_side) / step.squaredNorm();
        all.lower.diagonal().array() += damping_growth * stiffness;
        damping += damping_growth * stiffness;
      }
      total_gain += std::max(0.0, move->gain);
      if (!move->is_whole) continue;
      if (move->gain <= enough_gain * total_gain) break;
      damping /= damping_growth;
    }
    return true;
  }

 private:
  struct Move {
    double gain;
    bool is_whole;
  };

  // Takes the step, or half of it, if that lowers the energy.
  std::optional<Move> try_step(const Eigen::VectorXd& step, PartEquations& of_fit) {
    const Eigen::VectorXd resistance = of_fit.lower.selfadjointView<Eigen::Lower>() * step;
    const double descent = 2 * step.dot(of_fit.right_side), curvature = step.dot(resistance);
    parts_.move(part_, step);
    for (const double length : {1.0, 0.5}) {
      const double penalty = measure(), gain = penalty_ - penalty + length * (descent - length * curvature);
      if (gain >= -1e-9 * penalty_) {
        penalty_ = penalty;
        of_fit.right_side -= length * resistance;
        return Move{gain, length == 1};
      }
      parts_.move(part_, -0.5 * step);
    }
    return std::nullopt;
  }

  // The right side is minus half the gradient of the fit's energy.
  PartEquations equations_of_fit(const std::vector<FaceBasis>& bases) const {
    PartEquations equations(static_cast<int>(part_.unknowns.size()), elements_);
    std::vector<int> all(part_.cells.size());
    std::iota(all.begin(), all.end(), 0);
    equations.add(elements_, all, [&](int k) {
      const int index = part_.cells[k];
      const Cell& cell = fit_.cells[index];
      DenseEquations own = tangent_equations_of(bases[cell.face], cell, fit_.cells.samples(index), fit_.samples,
                                                fit_.fairing[index], fit_.sliding);
      for (int column = 0; column < own.matrix.cols(); ++column)
        own.right_side -= (*elements_[k].points[column / 3])[column % 3] * own.matrix.col(column);
      return own;
    });
    return equations;
  }

  // Notes the value of each penalty, and returns their sum.
  double measure() {
    values_.resize(penalties_.size());
    return parallel_sum(
        values_.size(), 0.0, [&](std::size_t k) { return values_[k] = penalties_[k]->value(); }, 32);
  }

  PartEquations with_broken_bounds(PartEquations equations) const {
    std::vector<int> broken;
    for (int k = 0; k < values_.size(); ++k)
      if (values_[k] > 0) broken.push_back(k);
    equations.add(elements_, broken, [&](int k) {
      const Eigen::Index size = 3 * std::ssize(elements_[k].points);
      DenseEquations own{Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
      penalties_[k]->add_rows(own);
      return own;
    });
    return equations;
  }

  const FlawedFit& fit_;
  const LooseParts& parts_;
  const LoosePart& part_;
  std::vector<Element> elements_;
  std::vector<std::unique_ptr<Penalty>> penalties_;  // of each element
  std::vector<double> values_;
  double penalty_ = 0;
};

}  // namespace

Mended mend(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces, const Progress& progress) {
  progress.report("mending folds and crossings");
  const LooseParts parts(fit.faces, fit.cells, fit.basis, mending.loose, ties_of(fit, mending), surfaces);
  Mended mended;
  for (const LoosePart& part : parts.list()) std::ranges::copy(part.cells, std::back_inserter(mended.cells));
  std::vector<int> firmness(fit.cells.size(), unwatched);
  for (const int cell : mended.cells) firmness[cell] = mending.firmness[cell];
  std::vector<CellProbes> probes = area_bounds(fit.faces, fit.smooth_across, fit.cells, firmness);
  std::vector<FaceBasis> bases;
  for (const SurfaceEvaluator& face : fit.faces) bases.push_back({face});

  std::vector<Mender::Effort> efforts(parts.list().size());
  std::vector<char> is_solved(efforts.size());
  // The largest goes first and so to this thread, which can be cancelled while it works but not while it waits.
  std::vector<double> sizes;
  for (const LoosePart& part : parts.list()) sizes.push_back(static_cast<double>(part.unknowns.size()));
  const std::vector<int> order = order_of(sizes, Order::falling);
  const auto mend_part = [&](std::size_t rank) {
    const int i = order[rank];
    is_solved[i] = Mender(fit, mending, parts, parts.list()[i], probes).run(bases, efforts[i]);
  };
  parallel_for(efforts.size(), mend_part, 1);
  for (const auto& [bounds, operations] : efforts) {
    progress.budget().spend(Work::mended_bound, bounds);
    progress.budget().spend(Work::factoring_operation, operations);
  }
  mended.is_solved = std::ranges::count(is_solved, false) == 0;
  return mended;
}

}  // namespace nurbify
