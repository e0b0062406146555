// Least squares alternates with parameter correction, and knots are added between rounds (Steinberg, Razdan and Farin;
// Tekumalla 2005, chapter 7). While the surface is still far from the data, foot points on it are no guide to the
// shape, so each new set of knots starts again from the places that the chart gave.
#include "fit/fitter.h"

#include <fmt/format.h>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "fit/correction.h"
#include "fit/evolve_weights.h"
#include "fit/solve/local_blend.h"

namespace nurbify {
namespace {

// An auxiliary sample lies on a flat triangle, which a smooth surface through the vertices must be free to leave.
constexpr double auxiliary_tolerances = 2.4, auxiliary_miss_share = 0.002;

// A sample has no pull beyond both of these, and its full weight within half of them.
constexpr double outlier_tolerances = 8, outlier_medians = 12;
constexpr double max_robust_weight = 16;

constexpr int max_rounds = 40;

// Knots are chosen on a subset of the samples, which grows with the net.
constexpr std::size_t samples_to_place_knots = 10000, samples_to_count_misses = 24000, samples_per_point = 16;

double outlier_weight(double distance, double limit) {
  const double excess = std::clamp(2 * distance / limit - 1, 0.0, 1.0);
  return square(1 - square(excess));
}

// It rises smoothly from just inside the tolerance, and is capped so that no outlier rules.
double miss_amount(double ratio) { return square(std::clamp(ratio - 0.8, 0.0, 2.0)); }

int span_count(const Breaks& breaks, int direction) { return static_cast<int>(breaks[direction].size()) - 1; }

}  // namespace

Fitter::Fitter(FitProblem problem, const FitGoal& goal, const Progress& progress)
    : goal_(goal),
      progress_(progress),
      across_(std::move(problem.across)),
      smooth_across_(std::move(problem.smooth_across)),
      make_space_(std::move(problem.make_space)),
      ties_(std::move(problem.ties)),
      mirror_(std::move(problem.mirror)),
      fairing_{goal.fairing, goal.smoothing, std::move(problem.extents), goal.finest_detail},
      pool_(std::move(problem.samples)) {
  use_breaks(std::move(problem.breaks));
  pool_.draw(std::max(samples_to_place_knots, samples_per_point * static_cast<std::size_t>(solver_->size())), samples_);
  cells_ = Cells(faces_, samples_);
  step(false);
  step(true);
}

std::size_t Fitter::control_points() const {
  std::size_t count = 0;
  for (const Surface& surface : surfaces_) count += surface.points.size();
  return count;
}

double Fitter::room_to_grow() const {
  return static_cast<double>(goal_.max_control_points) / static_cast<double>(control_points()) - 1;
}

double Fitter::miss_ratio(const Sample& sample) const {
  // A border sample may lie well inside the surface although it is off the border.
  const bool loose = !sample.measured || (sample.on_border && sample.tangent.isZero(0));
  if (sample.let_go && !sample.measured) return 0;
  return std::abs(sample.residual) / (goal_.tolerance * (loose ? auxiliary_tolerances : 1));
}

double Fitter::error_indicator(const Sample& sample) const {
  return sample.let_go ? 0 : miss_amount(miss_ratio(sample));
}

Fitter::Excess Fitter::excess(double aim) const {
  using Tally = Eigen::Array<double, 5, 1>;
  const Tally tally = parallel_sum(samples_.size(), Tally::Zero().eval(), [&](std::size_t i) {
    const Sample& sample = samples_[i];
    const double ratio = miss_ratio(sample), missed = ratio > 1, measured = sample.measured;
    return Tally(measured, measured * missed, 1 - measured, (1 - measured) * missed, miss_amount(ratio));
  });
  const double too_many = std::max(0.0, tally[1] - aim * goal_.miss_share * tally[0]) +
                          std::max(0.0, tally[3] - auxiliary_miss_share * tally[2]);
  return {too_many / std::max(1.0, tally[1] + tally[3]), tally[4]};
}

double Fitter::miss_share() const {
  const Vec2 counts = parallel_sum(samples_.size(), Vec2::Zero().eval(), [&](std::size_t i) {
    return Vec2(samples_[i].measured && miss_ratio(samples_[i]) > 1, samples_[i].measured);
  });
  return counts[0] / std::max(1.0, counts[1]);
}

bool Fitter::is_rough() const {
  const double far = parallel_sum(samples_.size(), 0.0, [&](std::size_t i) { return miss_ratio(samples_[i]) > 4; });
  return far > (0.003 + goal_.miss_share / 2) * static_cast<double>(samples_.size());
}

void Fitter::use_breaks(std::vector<Breaks> breaks) {
  breaks_ = std::move(breaks);
  solver_.reset();
  plan_.reset();
  solver_.emplace(make_space_(breaks_));
  surfaces_ = solver_->faces();
  faces_ = evaluators_of(surfaces_);
  cells_ = Cells(faces_, samples_);
}

bool Fitter::draw_samples(std::size_t wanted) {
  if (!pool_.draw(wanted, samples_)) return false;
  take_in_new_samples();
  return true;
}

void Fitter::find_feet() {
  correct_places(faces_, across_, samples_);
  cells_ = Cells(faces_, samples_);
}

void Fitter::take_in_new_samples() {
  find_feet();
  set_robust_weights();
  solver_->forget();
}

void Fitter::refit(std::vector<Breaks> breaks) {
  const bool from_home = is_rough();
  if (from_home)
    for (Sample& sample : samples_) send_home(sample);
  use_breaks(std::move(breaks));
  step(!from_home);
  step(true);
}

void Fitter::restore(Snapshot snapshot) {
  samples_ = std::move(snapshot.samples);
  use_breaks(std::move(snapshot.breaks));
  for (std::size_t face = 0; face < surfaces_.size(); ++face)
    surfaces_[face].points = std::move(snapshot.surfaces[face].points);
}

void Fitter::step(bool slide) {
  plan_.reset();
  progress_.report(fmt::format("fitting {} control points", solver_->size()));
  const std::vector<CellFairing> fairing = usual_fairing();
  if (goal_.local_blend) {
    surfaces_[0].points = blend_local_fits(faces_[0], cells_, samples_, fairing, *goal_.local_blend);
    solver_->restore_fixed(surfaces_[0]);
  } else {
    equations_.accumulate(faces_, cells_, samples_, fairing, sliding);
    progress_.budget().spend(Work::solved_sample, static_cast<double>(samples_.size()));
    progress_.budget().spend(Work::solved_control_point, static_cast<double>(solver_->size()));
    solver_->solve(equations_, slide, surfaces_);
  }
  if (mirror_) make_symmetric(*mirror_, surfaces_);
  find_feet();
  set_robust_weights();
}

void Fitter::set_robust_weights() {
  const bool all_must_fit = goal_.miss_share == 0;
  const auto set_in_cell = [&](int index) {
    const std::span<const int> members = cells_.samples(index);
    double limit = all_must_fit ? HUGE_VAL : outlier_tolerances * goal_.tolerance;
    const auto is_suspect = [&](int member) { return std::abs(samples_[member].residual) > limit / 2; };
    if (std::any_of(members.begin(), members.end(), is_suspect)) {
      std::vector<double> distances;
      for (const int member : members) distances.push_back(std::abs(samples_[member].residual));
      limit = std::max(limit, outlier_medians * median(std::move(distances)));
    }
    for (const int member : members) {
      Sample& sample = samples_[member];
      // Lawson's reweighting leans toward the minimax fit, but only for misses that are within reach.
      const double ratio = miss_ratio(sample);
      const bool worth_pulling = pull_misses_ && (all_must_fit || ratio < 2);
      const double pull = worth_pulling ? std::clamp(square(ratio / 0.85), 0.7, 2.0) : 0.7;
      sample.robust_weight = std::clamp(sample.robust_weight * pull, 1.0, max_robust_weight) *
                             outlier_weight(std::abs(sample.residual), limit);
    }
  };
  parallel_for(cells_.size(), set_in_cell, 16);
}

void Fitter::settle(int rounds) {
  if (draw_samples(SIZE_MAX)) rounds = std::max(rounds, 1);
  for (int round = 0; round < rounds; ++round) step(true);
}

void Fitter::refine(std::optional<std::array<int, 2>> min_spans) {
  grow();
  if (min_spans) prune(*min_spans);
  if (pool_.is_drained()) return;
  const bool was_met = meets_goal();
  settle(1);
  if (was_met && !meets_goal()) grow();
}

void Fitter::grow() {
  SplitOptions options;
  options.error_indicator = [&](const Sample& sample) { return error_indicator(sample); };
  // Give up once the net has doubled for a gain of under a fifth: what is left is noise, or detail finer than the data.
  double amount_at_last_gain = HUGE_VAL;
  std::size_t size_at_last_gain = 0, size_at_goal = 0;
  for (int round = 0; round < max_rounds; ++round) {
    if (draw_samples(std::max(is_rough() ? 0 : samples_to_count_misses, samples_per_point * control_points())))
      step(true);
    Excess now = excess(goal_.aim);
    pull_misses_ = !is_rough();
    if (now.share > 0 && now.share < 0.35) {
      step(true);
      step(true);
      now = excess(goal_.aim);
    }
    if (size_at_goal == 0 && meets_goal()) size_at_goal = control_points();
    if (now.share <= 0 || (meets_goal() && control_points() > 1.3 * static_cast<double>(size_at_goal))) return;
    if (now.amount < 0.8 * amount_at_last_gain || is_rough()) {
      amount_at_last_gain = now.amount;
      size_at_last_gain = control_points();
    } else if (control_points() > 2 * size_at_last_gain) {
      return;
    }
    const double room = room_to_grow();
    options.share_of_error = std::clamp(now.share, 0.3, 0.7);
    options.max_growth = std::min(room, is_rough() ? 1.0 : 0.4);
    std::vector<Breaks> breaks = breaks_;
    if (room < 0.05 || !progress_.budget().allows_improving() || !split_spans(view(), options, breaks)) return;
    refit(std::move(breaks));
  }
}

void Fitter::prune(const std::array<int, 2>& min_spans) {
  if (excess(goal_.aim).share > 0) return;
  double share = 0.16;
  for (int attempt = 0; attempt < 8 && share > 0.03; ++attempt) {
    const std::vector<InnerKnot> knots = knots_by_need(view());
    const std::array quota{span_count(breaks_[0], 0) - min_spans[0], span_count(breaks_[0], 1) - min_spans[1]};
    const int total = static_cast<int>(std::ceil(share * static_cast<double>(knots.size())));
    const Breaks fewer = ties_.shared({without_knots(breaks_[0], knots, quota, total)})[0];
    if (fewer == breaks_[0] || span_count(fewer, 0) < min_spans[0]) return;
    Snapshot before = snapshot();
    refit({fewer});
    if (excess(goal_.aim).share <= 0) continue;
    restore(std::move(before));
    if (total == 1) return;
    share /= 2;
  }
}

void Fitter::resize(const std::array<int, 2>& spans) {
  if (mirror_) {  // knots come and go in pairs, which may step over the count
    refit({{even_breaks(spans[0]), even_breaks(spans[1])}});
    return settle(3);
  }
  // Growing past the size and pruning back puts knots where halving alone would not.
  SplitOptions options;
  options.error_indicator = [](const Sample& sample) {
    return sample.weight * sample.robust_weight * square(sample.residual);
  };
  options.max_spans = {spans[0] + spans[0] / 3, spans[1] + spans[1] / 3};
  options.needs_samples = false;
  options.share_of_error = 0.8;
  options.max_growth = 0.6;
  for (std::vector<Breaks> breaks = breaks_; split_spans(view(), options, breaks);) {
    draw_samples(samples_per_point / 2 * control_points());
    refit(breaks);
  }
  for (;;) {
    std::array quota{span_count(breaks_[0], 0) - spans[0], span_count(breaks_[0], 1) - spans[1]};
    if (quota[0] <= 0 && quota[1] <= 0) break;
    for (const int direction : {0, 1}) quota[direction] = std::min(quota[direction], 1 + spans[direction] / 6);
    refit({without_knots(breaks_[0], knots_by_need(view()), quota, quota[0] + quota[1])});
  }
  step(true);
  settle(2);
}

void Fitter::evolve_weights(unsigned seed) {
  std::vector<std::vector<Sample>> by_face(surfaces_.size());
  for (const Sample& sample : samples_)
    if (sample.robust_weight > 0) by_face[sample.place.face].push_back(sample);
  const int fixed_rings = surfaces_.size() > 1 ? 2 : solver_->has_fixed_points();
  progress_.report("evolving the weights");
  std::vector<Surface> rational(surfaces_.size());
  const auto evolve = [&](unsigned face) {
    rational[face] =
        nurbify::evolve_weights(surfaces_[face], std::move(by_face[face]), {fixed_rings, goal_.tolerance, seed + face});
  };
  parallel_for(rational.size(), evolve, 1);
  set_surfaces(rational);
}

void Fitter::set_surfaces(const std::vector<Surface>& surfaces) {
  std::ranges::copy(surfaces, surfaces_.begin());
  for (int round = 0; round < 2; ++round) correct_places(faces_, across_, samples_);
}

void Fitter::add_samples(const std::vector<Sample>& samples) {
  draw_samples(SIZE_MAX);
  samples_.insert(samples_.end(), samples.begin(), samples.end());
  take_in_new_samples();
  settle(1);
}

}  // namespace nurbify
