#include "pipeline/plan/sampled_shapes.h"

#include <fmt/format.h>

#include "brep/deviation.h"
#include "fit/skin/loft.h"
#include "nurbify/report.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/check_options.h"
#include "pipeline/sampling/fit_wall.h"

namespace nurbify {
namespace {

Outcome<BodyFit> checked_and_measured(Outcome<Model> model, Shape shape, const Trial& trial) {
  if (!model) return model.failure();
  const Job& job = trial.job;
  job.progress.report("checking for folds and crossings");
  const Brep brep = to_brep(*model);
  Failure invalid{fmt::format("the {} folds or crosses itself", name_of(shape))};
  for (const auto& [face, uv] :
       Defects{find_folds(brep), find_crossings(brep, crossing_chord_error(job.goal.tolerance))}.places())
    invalid.places.push_back(evaluate(model->faces[face].surface, uv));
  job.stopwatch.lap("check");
  if (!invalid.places.empty()) return invalid;

  BodyFit fit{std::move(*model), {.shape = shape, .faces = brep.faces.size(), .closed = brep.shells[0].closed}};
  for (const Face& face : fit.model.faces) fit.control_points += face.surface.points.size();
  fit.points_used = trial.body.scan.points.size();
  for (const double distance : distances_to(brep, trial.body.scan.points, job.goal.tolerance, job.progress)) {
    fit.parametric_sum += distance;
    fit.miss_share += (distance > job.goal.tolerance) / static_cast<double>(fit.points_used);
  }
  fit.meets_goal = fit.miss_share <= job.goal.miss_share / goal_share_of_misses;
  return fit;
}

Attempt attempt_at(Shape shape, Outcome<Model> model, Trial& trial) {
  Attempt attempt = checked_and_measured(std::move(model), shape, trial);
  trial.surface.is_required = trial.job.options.shape == shape;
  attempt.is_final |= trial.surface.is_required;
  if (attempt.failure) {
    trial.surface.verdict = fmt::format("the {} was given up ({})", name_of(shape), attempt.failure->reason);
    trial.surface.setbacks.push_back(trial.surface.verdict);
  }
  return attempt;
}

}  // namespace

bool may_be_loft(Trial& trial) { return trial.is_cloud() && trial.survey.sections; }

Attempt try_loft(Trial& trial) {
  trial.job.progress.report("lofting the sections");
  Model model = loft(*trial.survey.sections, trial.job.goal.tolerance);
  trial.job.stopwatch.lap("fit");
  return attempt_at(Shape::loft, std::move(model), trial);
}

bool may_be_wall(Trial& trial) {
  const FitOptions& options = trial.job.options;
  return trial.is_cloud() && trial.survey.wall && allows_part(options) && options.shape != Shape::part;
}

Attempt try_wall(Trial& trial) {
  return attempt_at(Shape::wall, fit_wall(trial.body.scan.points, *trial.survey.wall, trial.job), trial);
}

}  // namespace nurbify
