// Greedy rounding, as in Bommes et al., "Mixed-Integer Quadrangulation" (2009), but of any integer form, the surest
// first. Fixing a form conditions the covariance, so that the rest adapt. The floors are kept by Hildreth's ascent on
// their multipliers. Integer elimination tells which values each form can still take.
#include "layout/field/quantize.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace nurbify {
namespace {

constexpr int first_sweeps = 300, later_sweeps = 30;
constexpr double slack = 0.01, least_variance = 1e-9;

// A form in the whole numbers that are still free. With no terms, its value is settled.
struct Remainder {
  IntegerForm terms;
  long constant = 0;

  int coefficient(int unknown) const {
    const auto found = std::ranges::lower_bound(terms, unknown, {}, &std::pair<int, int>::first);
    return found != terms.end() && found->first == unknown ? found->second : 0;
  }

  // The values that it can take are this far apart.
  int stride() const {
    int divisor = 0;
    for (const auto& [unknown, factor] : terms) divisor = std::gcd(divisor, factor);
    return divisor;
  }

  void add(int factor, const Remainder& other) {
    constant += factor * other.constant;
    IntegerForm sum;
    auto own = terms.begin();
    for (const auto& [unknown, share] : other.terms) {
      for (; own != terms.end() && own->first < unknown; ++own) sum.push_back(*own);
      const int total = factor * share + (own != terms.end() && own->first == unknown ? (own++)->second : 0);
      if (total != 0) sum.emplace_back(unknown, total);
    }
    sum.insert(sum.end(), own, terms.end());
    terms = std::move(sum);
  }
};

double dot(const IntegerForm& form, const Eigen::Ref<const Eigen::VectorXd>& values) {
  double sum = 0;
  for (const auto& [unknown, factor] : form) sum += factor * values[unknown];
  return sum;
}

class Quantizer {
 public:
  Quantizer(IntegerProblem problem, double greatest_force)
      : values_(std::move(problem.mean)), covariance_(std::move(problem.covariance)), greatest_force_(greatest_force) {
    for (int unknown = 0; unknown < values_.size(); ++unknown) add_row({{unknown, 1}});
    for (const IntegerForm& form : problem.hints) add_row(form);
    for (const auto& [form, least] : problem.floors) {
      floors_.push_back({static_cast<int>(rows_.size()), least});
      add_row(form);
    }
    const std::size_t first_zero = rows_.size();
    for (const IntegerForm& form : problem.zeros) add_row(form);
    for (std::size_t row = first_zero; row < rows_.size(); ++row)
      if (!rows_[row].left.terms.empty()) fix(rows_[row], 0);
  }

  Eigen::VectorXd run() {
    for (int sweeps = first_sweeps;; sweeps = later_sweeps) {
      for (int sweep = 0; sweep < sweeps && hold_floors(); ++sweep) continue;
      if (!fix_surest()) break;
    }
    for (int unknown = 0; unknown < values_.size(); ++unknown)
      values_[unknown] = static_cast<double>(rows_[unknown].left.constant);
    return values_;
  }

 private:
  struct Row {
    IntegerForm form;
    Remainder left;
    double variance = 0;
  };
  struct Floor {
    int row, least;
    double force = 0;
  };

  void add_row(const IntegerForm& form) {
    double variance = 0;
    for (const auto& [unknown, factor] : form) variance += factor * dot(form, covariance_.col(unknown));
    rows_.push_back({form, {form}, variance});
  }

  // How all unknowns give way to a unit force on the form.
  Eigen::VectorXd response(const IntegerForm& form) const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(values_.size());
    for (const auto& [unknown, factor] : form) sum += factor * covariance_.col(unknown);
    return sum;
  }

  // False if nothing had to move.
  bool hold_floors() {
    bool moved = false;
    for (Floor& floor : floors_) {
      const Row& row = rows_[floor.row];
      if (row.left.terms.empty() || row.variance < least_variance) continue;
      const double force =
          std::clamp(floor.force + (floor.least - dot(row.form, values_)) / row.variance, 0.0, greatest_force_);
      if (std::abs(force - floor.force) * row.variance < slack) continue;
      values_ += (force - std::exchange(floor.force, force)) * response(row.form);
      moved = true;
    }
    return moved;
  }

  // The surest form is the one whose second nearest value would cost most. False if all are settled.
  bool fix_surest() {
    const Row* surest = nullptr;
    double best = -1;
    long value = 0;
    for (const Row& row : rows_) {
      if (row.left.terms.empty()) continue;
      const int stride = row.left.stride();
      const double steps = (dot(row.form, values_) - static_cast<double>(row.left.constant)) / stride;
      const double sureness = (1 - 2 * std::abs(steps - std::round(steps))) / std::max(row.variance, least_variance);
      if (sureness <= best) continue;
      best = sureness;
      surest = &row;
      value = row.left.constant + stride * std::lround(steps);
    }
    if (surest) fix(*surest, value);
    return surest != nullptr;
  }

  void fix(const Row& row, long value) {
    const Eigen::VectorXd give = response(row.form);
    if (const double variance = dot(row.form, give); variance > least_variance) {
      values_ += (static_cast<double>(value) - dot(row.form, values_)) / variance * give;
      covariance_.noalias() -= give * (give / variance).transpose();
      for (Row& other : rows_)
        if (!other.left.terms.empty()) other.variance -= std::pow(dot(other.form, give), 2) / variance;
    }
    eliminate(row.left, value);
  }

  // Euclid's algorithm on the coefficients, by changes of the unknowns, until one is left that can be solved for.
  void eliminate(const Remainder& equation, long value) {
    while (!equation.terms.empty()) {
      const auto [pivot, factor] =
          std::ranges::min(equation.terms, {}, [](const auto& term) { return std::abs(term.second); });
      Remainder change;
      if (equation.terms.size() == 1) {
        change = {{{pivot, -1}}, (value - equation.constant) / factor};
      } else {
        for (const auto& [unknown, other] : equation.terms)
          if (unknown != pivot) change.terms.emplace_back(unknown, -other / factor);
      }
      for (Row& row : rows_)
        if (const int share = row.left.coefficient(pivot); share != 0) row.left.add(share, change);
    }
  }

  Eigen::VectorXd values_;
  Eigen::MatrixXd covariance_;
  double greatest_force_;
  std::vector<Row> rows_;  // the unknowns themselves come first
  std::vector<Floor> floors_;
};

}  // namespace

Eigen::VectorXd quantize(IntegerProblem problem, double greatest_force) {
  return Quantizer(std::move(problem), greatest_force).run();
}

}  // namespace nurbify
