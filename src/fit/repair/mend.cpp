// More fairing does not undo a fold: it shrinks, and so flattens a thin part to a knife edge. Here the fit's own energy
// is minimised with a penalty on each bound that is broken, by Gauss-Newton steps in the unknowns near the flaws.
// Sliding costs little in that energy, so a fold within the surface goes without moving it off the data.
#include "fit/repair/mend.h"

#include <numeric>

#include "core/budget.h"
#include "core/parallel.h"
#include "fit/repair/area_bounds.h"
#include "fit/repair/bend_bounds.h"
#include "fit/repair/part_equations.h"
#include "fit/solve/cell_sums.h"

namespace nurbify {
namespace {

constexpr int most_steps = 6, most_halvings = 6;
constexpr double enough_gain = 0.02;  // of all that the steps have gained

// The weights of one bound, beside that of all its cell's data.
constexpr double first_penalty = 3, penalty_growth = 2, greatest_penalty = 1000, guard_penalty = 100, gap_penalty = 3;
constexpr double first_bend_penalty = 0.1, bend_penalty_growth = 2.5;  // with the radius as the unit of length

int index_of_cell(const FlawedFit& fit, const Place& place) { return fit.cells.index(cell_at(fit.faces, place)); }

// The gradient of by.point . S + by.du . S_u + ... + by.dvv . S_vv at a place, in the control points of its cell.
void set_slopes(const SurfaceEvaluator& face, const Cell& cell, const Vec2& uv, const SecondDerivatives& by,
                double* slopes) {
  const auto in_u = basis_jets(face.u(), cell.u, uv.x()), in_v = basis_jets(face.v(), cell.v, uv.y());
  for (int a = 0; a <= face.u().degree(); ++a) {
    for (int b = 0; b <= face.v().degree(); ++b, slopes += 3) {
      const Vec3 &u = in_u[a], &v = in_v[b];
      Vec3::Map(slopes) = v[0] * (u[0] * by.point + u[1] * by.du + u[2] * by.duu) +
                          v[1] * (u[0] * by.dv + u[1] * by.duv) + v[2] * u[0] * by.dvv;
    }
  }
}

DenseEquations no_equations(const Element& element) {
  const Eigen::Index size = 3 * std::ssize(element.points);
  return {Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
}

// Asks that a move along the slopes makes up the shortfall.
void add_row(const Eigen::VectorXd& slopes, double shortfall, DenseEquations& equations) {
  for (int column = 0; column < slopes.size(); ++column) equations.matrix.col(column) += slopes[column] * slopes;
  equations.right_side += shortfall * slopes;
}

// The bounds on one cell's area and bending, with their weights.
class CellBounds {
 public:
  CellBounds(const FlawedFit& fit, int index, int firmness, CellProbes probes)
      : face_(fit.faces[fit.cells[index].face]),
        cell_(fit.cells[index]),
        probes_(std::move(probes)),
        grid_(face_, probes_.vs),
        // The curvature at a fold is no guide to undoing it.
        radius_(firmness == guarded ? fit.bend_limit.radius : 0) {
    const double data = fit.fairing[index].data;
    bend_weight_ =
        radius_ * std::sqrt(first_bend_penalty * std::pow(bend_penalty_growth, fit.bend_limit.firmness) * data);
    const double penalty = firmness == guarded
                               ? guard_penalty
                               : std::min(first_penalty * std::pow(penalty_growth, firmness), greatest_penalty);
    // A weight turns a shortfall of area into the change of a derivative, over the cell, that would make it up.
    const Vec2 size = cell_box(face_, cell_).sizes();
    area_weights_.reserve(probes_.bounds.size());
    for_each_probe([&](std::size_t k, const Vec2&, const SecondDerivatives& at) {
      const double squared_slope = (at.du / size.y()).squaredNorm() + (at.dv / size.x()).squaredNorm() +
                                   probes_.bounds[k].least / size.prod() + 1e-200;
      area_weights_.push_back(std::sqrt(penalty * data / squared_slope));
    });
  }

  std::size_t count() const { return (radius_ > 0 ? 2 : 1) * area_weights_.size(); }

  double penalty() const {
    double sum = 0;
    for_each_probe([&](std::size_t k, const Vec2&, const SecondDerivatives& at) {
      sum += square(area_shortfall(k, at)) + square(bend_shortfall(at));
    });
    return sum;
  }

  void add_broken(DenseEquations& equations) const {
    Eigen::VectorXd slopes(equations.right_side.size());
    for_each_probe([&](std::size_t k, const Vec2& uv, const SecondDerivatives& at) {
      if (const double shortfall = area_shortfall(k, at); shortfall > 0) {
        const Vec3 normal = area_weights_[k] * probes_.bounds[k].normal;
        set_slopes(face_, cell_, uv, {{Vec3::Zero(), at.dv.cross(normal), normal.cross(at.du)}}, slopes.data());
        add_row(slopes, shortfall, equations);
      }
      if (const double shortfall = bend_shortfall(at); shortfall > 0) {
        set_slopes(face_, cell_, uv, excess_bend_slopes(at), slopes.data());
        add_row(slopes *= -bend_weight_, shortfall, equations);
      }
    });
  }

 private:
  template <class Visit>
  void for_each_probe(const Visit& visit) const {
    thread_local std::vector<SecondDerivatives> row;
    for (std::size_t k = 0; const double u : probes_.us) {
      grid_.evaluate(u, row);
      for (std::size_t j = 0; j < row.size(); ++j) visit(k++, Vec2(u, probes_.vs[j]), row[j]);
    }
  }

  double area_shortfall(std::size_t k, const Tangents& at) const {
    const auto& [normal, least] = probes_.bounds[k];
    return area_weights_[k] * std::max(0.0, least - at.du.cross(at.dv).dot(normal));
  }
  double bend_shortfall(const SecondDerivatives& at) const {
    return radius_ > 0 ? bend_weight_ * excess_bend(at, radius_) : 0;
  }

  const SurfaceEvaluator& face_;
  Cell cell_;
  CellProbes probes_;
  GridDerivatives grid_;
  double radius_, bend_weight_;
  std::vector<double> area_weights_;
};

class GapBound {
 public:
  GapBound(const FlawedFit& fit, const Gap& gap)
      : faces_(fit.faces),
        gap_(gap),
        weight_(std::sqrt(gap_penalty * std::max(fit.fairing[index_of_cell(fit, gap.crossing.a)].data,
                                                 fit.fairing[index_of_cell(fit, gap.crossing.b)].data))) {}

  double penalty() const { return square(shortfall()); }

  void add_broken(DenseEquations& equations) const {
    const auto& [a, b, apart] = gap_.crossing;
    Eigen::VectorXd slopes(equations.right_side.size());
    const auto pull = [&](const Place& place, const Vec3& direction, int first) {
      set_slopes(faces_[place.face], cell_at(faces_, place), faces_[place.face].into_domain(place.uv),
                 {{weight_ * direction, Vec3::Zero(), Vec3::Zero()}}, slopes.data() + first);
    };
    pull(a, apart, 0);
    pull(b, -apart, 3 * (faces_[a.face].u().degree() + 1) * (faces_[a.face].v().degree() + 1));
    add_row(slopes, shortfall(), equations);
  }

 private:
  double shortfall() const {
    const auto& [a, b, apart] = gap_.crossing;
    const double width = (faces_[a.face].tangents(a.uv).point - faces_[b.face].tangents(b.uv).point).dot(apart);
    return weight_ * std::max(0.0, gap_.width - width);
  }

  const std::vector<SurfaceEvaluator>& faces_;
  Gap gap_;
  double weight_;
};

// Mends one loose part. Its elements are those of its cells, and then those of its gaps.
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
      bounds_ += cells_.emplace_back(fit, cell, mending.firmness[cell], std::move(probes[cell])).count();
    }
    for (const int tie : part.ties) {
      const Gap& gap = mending.gaps[tie];
      elements_.push_back(
          parts.element_of(std::array{index_of_cell(fit, gap.crossing.a), index_of_cell(fit, gap.crossing.b)}));
      gaps_.emplace_back(fit, gap);
    }
  }

  // False if the equations are singular.
  bool run(const std::vector<FaceBasis>& bases, Effort& effort) {
    PartEquations of_fit = equations_of_fit(bases);
    Cholesky factor;
    double penalty = measure(), total_gain = 0;
    for (int count = 0; count < most_steps; ++count) {
      const PartEquations all = with_broken_bounds(of_fit);
      if (!factor.try_factor(all.lower)) return false;
      effort.bounds += static_cast<double>(bounds_ + gaps_.size());
      effort.operations += factor.operations();
      const Eigen::VectorXd step = factor.solve(all.right_side);
      const Eigen::VectorXd resistance = of_fit.lower.selfadjointView<Eigen::Lower>() * step;

      // It takes the longest share of the step that lowers the energy.
      const double before = penalty, descent = 2 * step.dot(of_fit.right_side), curvature = step.dot(resistance);
      double length = 1, gain = 0;
      parts_.move(part_, step);
      for (int halving = 0;; ++halving) {
        penalty = measure();
        gain = before - penalty + length * (descent - length * curvature);
        if (gain > -1e-9 * before) break;
        if (halving == most_halvings) return parts_.move(part_, -length * step), true;
        parts_.move(part_, -(length /= 2) * step);
      }
      of_fit.right_side -= length * resistance;
      total_gain += std::max(0.0, gain);
      if (length == 1 && gain <= enough_gain * total_gain) break;
    }
    return true;
  }

 private:
  // The right side is minus half the gradient of the fit's energy.
  PartEquations equations_of_fit(const std::vector<FaceBasis>& bases) const {
    PartEquations equations(static_cast<int>(part_.unknowns.size()), elements_);
    std::vector<int> all(cells_.size());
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

  template <class Use>
  auto with_bounds_of(std::size_t element, const Use& use) const {
    return element < cells_.size() ? use(cells_[element]) : use(gaps_[element - cells_.size()]);
  }

  // Notes the penalty of each element, and returns their sum.
  double measure() {
    penalties_.resize(elements_.size());
    const auto note = [&](std::size_t k) {
      return penalties_[k] = with_bounds_of(k, [](const auto& bounds) { return bounds.penalty(); });
    };
    return parallel_sum(elements_.size(), 0.0, note, 32);
  }

  PartEquations with_broken_bounds(PartEquations equations) const {
    std::vector<int> broken;
    for (int k = 0; k < penalties_.size(); ++k)
      if (penalties_[k] > 0) broken.push_back(k);
    equations.add(elements_, broken, [&](int k) {
      DenseEquations own = no_equations(elements_[k]);
      with_bounds_of(k, [&](const auto& bounds) { bounds.add_broken(own); });
      return own;
    });
    return equations;
  }

  const FlawedFit& fit_;
  const LooseParts& parts_;
  const LoosePart& part_;
  std::vector<Element> elements_;
  std::vector<CellBounds> cells_;
  std::vector<GapBound> gaps_;
  std::vector<double> penalties_;
  std::size_t bounds_ = 0;
};

}  // namespace

Mended mend(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces, const Progress& progress) {
  progress.report("mending folds and crossings");
  std::vector<std::array<int, 2>> ties;
  for (const auto& [crossing, width] : mending.gaps)
    ties.push_back({index_of_cell(fit, crossing.a), index_of_cell(fit, crossing.b)});
  const LooseParts parts(fit.faces, fit.cells, fit.basis, mending.loose, ties, surfaces);
  Mended mended;
  for (const LoosePart& part : parts.list()) std::ranges::copy(part.cells, std::back_inserter(mended.cells));
  std::vector<int> firmness(fit.cells.size(), unwatched);
  for (const int cell : mended.cells) firmness[cell] = mending.firmness[cell];
  std::vector<CellProbes> probes = area_bounds(fit.faces, fit.smooth_across, fit.cells, firmness);
  std::vector<FaceBasis> bases;
  for (const SurfaceEvaluator& face : fit.faces) bases.push_back({face});

  std::vector<Mender::Effort> efforts(parts.list().size());
  std::vector<char> is_solved(efforts.size());
  const auto mend_part = [&](std::size_t i) {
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
