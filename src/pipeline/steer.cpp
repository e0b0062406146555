#include "pipeline/steer.h"

#include "core/random.h"
#include "fit/deviation.h"

namespace nurbify {
namespace {

std::size_t measured_count(const Fitter& fitter) { return std::ranges::count_if(fitter.samples(), &Sample::measured); }

std::vector<Defect> defects_of(const Model& model, const Fitter& fitter, const Job& job) {
  job.progress.report("checking for folds and crossings");
  std::vector<Defect> defects = find_folds(model);
  if (defects.empty()) defects = find_crossings(model, std::clamp(job.goal.tolerance / 3, 1e-4, 4e-4));
  // The pieces of a trimmed surface are faces of the model, but one face to the fitter.
  if (fitter.surfaces().size() == 1)
    for (Defect& defect : defects) defect.place.face = 0;
  job.stopwatch.lap("check");

  return defects;
}

// A face that its weights make fold or cross goes back to what it was.
Model with_evolved_weights(Fitter& fitter, const std::function<Model()>& make_model, const Job& job) {
  const std::vector<Surface> plain = fitter.surfaces();
  fitter.evolve_weights(job.options.seed);
  for (;;) {
    job.stopwatch.lap("weights");
    Model model = make_model();
    std::vector<Surface> surfaces = fitter.surfaces();
    bool changed = false;
    for (const Defect& defect : defects_of(model, fitter, job)) {
      changed |= !surfaces[defect.place.face].weights.empty();
      surfaces[defect.place.face] = plain[defect.place.face];
    }
    if (!changed) return model;
    fitter.set_surfaces(surfaces);
  }
}

}  // namespace

void thin_samples(std::vector<Sample>& samples, const std::vector<char>& pinned, unsigned seed) {
  const double share = static_cast<double>(max_samples) / static_cast<double>(samples.size());
  std::vector<int> kept;
  for (int i = 0; i < samples.size(); ++i)
    if (share > 0.7 || samples[i].on_border ||
        (samples[i].source >= 0 && !pinned.empty() && pinned[samples[i].source]) || random_unit(i, seed) < share)
      kept.push_back(i);
  if (kept.size() < samples.size()) samples = pick(samples, kept);
}

void cover_all_points(Fitter& fitter, const std::function<Model()>& make_model, std::span<const Vec3> points,
                      const Job& job) {
  // A count of n misses is uncertain by its root, and the goal's own margin is a tenth.
  constexpr double misses_to_vouch = 900;
  const double share = job.goal.miss_share;
  if (job.options.control_points || measured_count(fitter) >= points.size() ||
      share * measured_count(fitter) > misses_to_vouch)
    return;
  for (int round = 0; round < 4 && fitter.meets_goal(); ++round) {
    std::vector<Place> missed(points.size());
    project_points(make_model(), points, job.goal.tolerance, job.progress, [&](std::size_t i, const auto& nearest) {
      if (nearest.distance > 0.97 * job.goal.tolerance) missed[i] = nearest.place;
    });
    std::vector<Sample> more;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (missed[i].face >= 0) more.push_back({points[i], missed[i]});
    const double allowed = share * static_cast<double>(points.size());
    if (more.size() <= allowed || more.size() > max_samples) return;
    fitter.add_samples(more, 0.8 * allowed / static_cast<double>(measured_count(fitter) + more.size()));
    fitter.refine();
  }
}

Repaired repair_defects(Fitter& fitter, const std::function<Model()>& make_model, const Job& job) {
  constexpr int max_rounds = 14, patience = 4;
  std::size_t fewest = SIZE_MAX;
  int last_gain = 0;
  bool goal_in_reach = fitter.meets_goal();
  Repaired result;
  for (int& round = result.rounds;; ++round) {
    job.stopwatch.lap("fit");
    // Trimming is slow beside a repair, and the last round's trims show well enough whether a fold is still there.
    result.defects.clear();
    if (result.model.faces.size() == 1 && round < max_rounds)
      result.defects = find_folds({{{fitter.surfaces()[0], result.model.faces[0].loops}}});
    if (result.defects.empty()) {
      result.model = make_model();
      result.defects = defects_of(result.model, fitter, job);
    }
    if (result.defects.empty() && job.options.weights == Weights::evolve)
      result.model = with_evolved_weights(fitter, make_model, job);
    if (!result.defects.empty() && 4 * result.defects.size() < 3 * std::min(fewest, SIZE_MAX / 3)) {
      fewest = result.defects.size();
      last_gain = round;
    }
    const bool is_stuck = round >= last_gain + patience && result.defects.size() > 30;
    if (result.defects.empty() || round == max_rounds || is_stuck) return result;
    // Widening a wall by one tolerance costs half of one on each side.
    fitter.repair(result.defects, job.goal.tolerance * std::min(1.5, 0.8 + 0.1 * round));
    if (!job.options.control_points && round < max_rounds - 2 && goal_in_reach && !fitter.meets_goal()) {
      fitter.refine();
      goal_in_reach = fitter.meets_goal();
    }
  }
}

BodyFit body_fit(const Fitter& fitter, Model model, const BodyReport& report) {
  BodyFit fit{std::move(model), report, fitter.meets_goal(), fitter.control_points()};
  fit.report.faces = fit.model.faces.size();
  for (const Sample& sample : fitter.samples()) {
    if (!sample.measured || sample.emphasis == 0) continue;
    ++fit.points_used;
    fit.parametric_sum += std::abs(sample.residual);
  }
  return fit;
}

}  // namespace nurbify
