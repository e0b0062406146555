#include "pipeline/wall/far_side.h"

#include <numeric>

#include "brep/measures.h"
#include "brep/move_face.h"
#include "brep/turn_over.h"
#include "cad/cad_model.h"
#include "core/budget.h"
#include "fit/trim/trim.h"
#include "pipeline/body/repair_defects.h"
#include "pipeline/body/steer.h"
#include "pipeline/plan/fit_bodies.h"
#include "pipeline/round_crimps.h"
#include "pipeline/symmetric_bodies.h"
#include "spline/knots.h"
#include "wall/offset_cloud.h"
#include "wall/offset_part.h"
#include "wall/offset_samples.h"

namespace nurbify {
namespace {

constexpr double work_per_far_side = 40;     // in the units of core/budget.h
constexpr double far_share_of_budget = 0.3;  // of a whole run's, for one that is laid out anew
constexpr double far_miss_share = 0.005, far_finest_detail = 0.7, smoothing_under_trims = 0.02;
constexpr std::size_t fewest_cavity_points = 200;

// A thin wall has no room for the errors that the scan allows.
FitOptions far_options(const FitOptions& near, double thickness) {
  constexpr double share_of_wall = 0.1, least_share = 0.2;
  auto tolerance = near.tolerance;
  tolerance->value = std::clamp(share_of_wall * std::abs(thickness), least_share * tolerance->value, tolerance->value);
  return {.tolerance = tolerance, .unit = near.unit, .seed = near.seed, .budget = near.budget, .merge = true};
}

// Its samples are exact, and hold no noise to smooth away.
Job far_job(const FitOptions& options, const Job& near) {
  const FitGoal goal{.tolerance = goal_share_of_tolerance * options.tolerance->value, .miss_share = far_miss_share};
  return {options, near.progress, near.stopwatch, {}, goal, near.scale};
}

// The fixed sides of a patch do not hold for its offset, and a surface of degree 1 has no smooth one.
FitProblem free_form_of(const FreeForm& near) {
  FitProblem form = near.form;
  if (near.network) return form;
  const Surface& surface = near.surfaces[0];
  form.make_space =
      single_face_space({std::max(surface.u.degree, 2), std::max(surface.v.degree, 2)}, surface.u.periodic);
  form.breaks = {{breakpoints(surface.u), breakpoints(surface.v)}};
  return form;
}

}  // namespace

Outcome<FarSide> far_side_over_faces(const BodyFit& near, double thickness, const Job& near_job, const Survey&) {
  const FitOptions options = far_options(near_job.options, thickness);
  Job job = far_job(options, near_job);
  job.goal.finest_detail = far_finest_detail * job.goal.tolerance;
  job.goal.max_control_points = 4 * near.control_points + 2000;
  job.progress.budget().grant(options.budget * work_per_far_side);
  const std::optional<PatchNetwork>& network = near.free_form->network;
  // The fairing of the empty cells beyond a trim would drag the rim toward the near side.
  if (!network) job.goal.smoothing = smoothing_under_trims;
  const auto model_on = [&](const std::vector<Surface>& surfaces) {
    if (network) return patches_of(*network, surfaces);
    Model model = near.model;
    for (Face& face : model.faces) face.surface = run_on_under(surfaces[0], face.loops);
    return model;
  };

  FitProblem problem = free_form_of(*near.free_form);
  const std::vector<Surface>& surfaces = near.free_form->surfaces;
  OffsetSamples offset = offset_samples(problem, surfaces, to_brep(model_on(surfaces)), thickness, job.goal.tolerance);
  job.stopwatch.lap("offset");
  if (!offset.blocked.empty() && near.report.closed) return Failure{"it runs into itself", offset.blocked};
  if (offset.blocked_share > far_miss_share) return Failure{"it runs into itself", offset.blocked};
  problem.samples = std::move(offset.samples);
  Fitter fitter(std::move(problem), job.goal, job.progress);
  fitter.refine();
  const auto make_model = [&] { return model_on(fitter.surfaces()); };
  const Repaired repaired = *repair_defects(fitter, make_model, fitter.meets_tolerance(), job);
  if (!repaired.defects.empty())
    return Failure{"its far side folds or crosses itself", points_at(fitter, repaired.defects.places())};
  round_crimps(fitter, make_model, job);
  return FarSide{network ? model_of(*network, fitter.surfaces()) : make_model(), std::move(offset.rounded),
                 offset.rounded_share};
}

Outcome<FarSide> far_side_of_part(const BodyFit& near, double thickness, const Job& job, const Survey& survey) {
  const double tolerance = job.options.tolerance->value;
  Outcome<Model> far = offset_part(near.model, thickness, tolerance);
  if (!far) return far.failure();
  // The kernel's limits are absolute, so it sees the part at its true size and place.
  Model placed = *far;
  for (Face& face : placed.faces) move_face(face, {survey.size, survey.centre});
  const Brep brep = to_brep(placed);
  const CadModel cad(brep, job.options.unit, tolerance * survey.size);
  const std::vector<Flaw> flaws = cad.flaws().empty() ? cad.flaws_on_reading() : cad.flaws();
  if (!std::ranges::all_of(flaws, &Flaw::is_of_nesting) || !std::ranges::all_of(brep.shells, &Brep::Shell::closed))
    return Failure{"the part's faces do not join once they are offset"};
  return FarSide{std::move(*far)};
}

Outcome<FarSide> far_side_laid_out_anew(const BodyFit& near, double thickness, const Job& near_job,
                                        const Survey& survey) {
  FitOptions options = far_options(near_job.options, thickness);
  options.shape = Shape::network;
  options.budget *= far_share_of_budget;
  options.holes = Holes::fill;
  options.creases.find = false;  // where the offset cuts itself, it is rounded over
  if (near.free_form && near.free_form->form.mirror) options.symmetry = near_job.options.symmetry;
  Job job = far_job(options, near_job);
  job.goal.miss_share = goal_share_of_misses / 100;
  const Brep brep = to_brep(near.model);
  OffsetCloud cloud = offset_cloud(brep, thickness, job.goal.tolerance);
  job.stopwatch.lap("offset");
  if (cloud.points.points.size() < fewest_cavity_points) return Failure{"it leaves no cavity"};
  const bool is_cavity = volume_of(brep, brep.shells[0]) < 0;
  if (is_cavity)
    for (Vec3& normal : cloud.points.normals) normal = -normal;

  Survey exact{survey.centre, survey.size, {}, std::vector<int>(cloud.points.points.size())};
  std::iota(exact.inliers.begin(), exact.inliers.end(), 0);
  Outcome<FittedBodies> fitted = fit_bodies(std::move(cloud.points), exact, [&](double) { return job; });
  if (!fitted) return Failure{"no valid network follows its far side"};
  FarSide far{{}, std::move(cloud.rounded), cloud.rounded_share};
  for (BodyFit& fit : fitted->fits) {
    if (!fit.report.closed) continue;  // a speck, where there is only just room
    if (fit.has_image) append_model(far.model, mirror_image(fit.model, *options.symmetry->plane));
    append_model(far.model, std::move(fit.model));
  }
  if (!fitted->fits[0].report.closed) return Failure{"its far side does not close"};
  if (is_cavity) turn_over(far.model);
  return far;
}

}  // namespace nurbify
