#include "pipeline/plan/part_attempt.h"

#include <fmt/format.h>

#include "brep/mesh_deviation.h"
#include "clean/holes/fill_holes.h"
#include "core/budget.h"
#include "core/words.h"
#include "part/free_form/lay_splines.h"
#include "part/recognise.h"
#include "pipeline/plan/part_flaws.h"

namespace nurbify {
namespace {

// A pinned face has many rows for each control point, and each pin is projected anew.
constexpr double solves_per_pinning = 8;

// Only tries with free-form faces are costly. The more of the body is exact, the more a network in their place would
// lose.
bool has_work_left(const Trial& trial) {
  constexpr double least_work = 8, work_if_all_exact = 25;
  const LabelledMesh& labelled = *trial.part.labelled;
  const double worthwhile = std::lerp(least_work, work_if_all_exact, square(exact_share_of(labelled)));
  return !labelled.has_splines() || trial.part.spline_work < trial.job.options.budget * worthwhile;
}

// Each remedy makes new borders. On a scan those are as doubtful as the old, and the flaws may breed.
bool is_converging(std::size_t flaws, PartHistory& history) {
  constexpr int most_setbacks = 3;
  if (history.labelled->blur == 0 || history.labelled->has_splines()) return true;
  auto& [fewest_flaws, setbacks] = history.convergence;
  setbacks += flaws > std::max<std::size_t>(2, fewest_flaws);
  fewest_flaws = std::min(fewest_flaws, flaws);
  return setbacks < most_setbacks;
}

std::size_t digest_of(const LabelledMesh& labelled) {
  constexpr std::size_t prime = 1099511628211;
  std::size_t digest = labelled.has_splines();
  for (const int label : labelled.regions.of_triangle) {
    const Region& region = labelled.regions.list[label];
    digest = (digest ^ (4 * label + 2 * region.free_form + region.is_patch)) * prime;
  }
  return digest;
}

}  // namespace

HalfEdgeMesh mesh_for_part(HalfEdgeMesh mesh, Trial& trial) {
  const std::vector<Loop> holes = sort_borders(mesh, trial.job.options.holes).to_fill;
  span_holes(mesh, holes, trial.job.progress);
  trial.part.filled_holes = holes.size();
  return mesh;
}

Attempt draw_and_measure(Trial& trial) {
  Attempt failed = Failure();
  std::optional<Part> part = draw_part(trial, failed);
  if (!part) return failed;
  LabelledMesh& labelled = *trial.part.labelled;
  if (!labelled.has_splines() || labelled.blur > 0) return Outcome<BodyFit>(body_fit_of(std::move(*part), trial));

  // A spline can pass through all the few vertices of an export, and swing away between them.
  const MeshDeviation from_mesh = deviation_from_mesh(to_brep(part->model), labelled.mesh, labelled.tolerance);
  const int most_astray = part->regions[from_mesh.most_astray_face];
  const bool swings = from_mesh.astray_share > trial.job.goal.miss_share;
  BodyFit fit = body_fit_of(std::move(*part), trial);
  fit.miss_share = std::max(fit.miss_share, from_mesh.astray_share);
  fit.meets_goal &= !swings;
  const bool is_worth_mending = !fit.meets_goal && has_work_left(trial);
  Attempt attempt = Outcome<BodyFit>(std::move(fit));
  attempt.is_worth_repeating =
      is_worth_mending &&
      !loosen_at(labelled, {Fault{{swings ? most_astray : most_missed_region(attempt.fit->model, trial)}}},
                 trial.part.demotions)
           .empty();
  return attempt;
}

std::optional<Part> draw_part(Trial& trial, Attempt& failed) {
  const Job& job = trial.job;
  LabelledMesh& labelled = *trial.part.labelled;
  Budget& budget = job.progress.budget();
  const double spent_before = budget.spent();
  if (labelled.has_splines()) {
    const bool is_laid = lay_splines(labelled, job.progress);
    job.stopwatch.lap("fit");
    if (!is_laid) {
      failed = Failure{"no splines could be laid over its free-form regions"};
      return std::nullopt;
    }
  }
  job.progress.report("drawing the edges");
  Part part = build_part(labelled);
  budget.spend(Work::solved_control_point, solves_per_pinning * part.pinned_points);
  if (labelled.has_splines()) trial.part.spline_work += budget.spent() - spent_before;
  job.stopwatch.lap("assemble");
  job.progress.report("checking the part");
  const std::vector<Fault> flaws = part.flaws.empty() ? flaws_of(part, trial) : part.flaws;
  job.stopwatch.lap("check");
  if (flaws.empty()) return part;
  // One remedy can undo another.
  const bool is_new = trial.part.failed_labellings.insert(digest_of(labelled)).second;
  failed = Failure{
      fmt::format("its faces do not join at {}", counted(flaws.size(), "place")),
      labelled.has_splines() ? loosen_at(labelled, flaws, trial.part.demotions) : give_up_regions(labelled, flaws)};
  failed.is_worth_repeating =
      is_new && !failed.failure->places.empty() && has_work_left(trial) && is_converging(flaws.size(), trial.part);
  trial.part.verdict = "no valid part could be made of its exact faces";
  trial.part.was_meant = true;
  return std::nullopt;
}

}  // namespace nurbify
