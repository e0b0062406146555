// Each body goes down the list below until an attempt is final, the list ends or the budget runs low, and gets the best
// valid model that was found. A cloud that one surface does not serve is meshed, and each mesh starts from the top.
#include "pipeline/plan/plan.h"

#include <fmt/format.h>

#include "mesh/mesh.h"
#include "mesh/topology.h"
#include "pipeline/check_options.h"
#include "pipeline/plan/exported_part.h"
#include "pipeline/plan/inlaid_part.h"
#include "pipeline/plan/journal.h"
#include "pipeline/plan/networks.h"
#include "pipeline/plan/one_surface.h"
#include "pipeline/plan/sampled_shapes.h"
#include "pipeline/plan/scanned_part.h"
#include "pipeline/symmetric_bodies.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

enum class Role {
  usual,
  refinement,   // of the step before, and so taken even if that met the goal but was not final
  last_resort,  // it may spend the budget's reserve
};

struct Step {
  const char* name;
  Cleaned needs;  // a mesh cannot be uncleaned, so this never falls from one step to the next
  bool (*applies)(Trial&);
  Attempt (*attempt)(Trial&);
  int tries;  // at most: a step is repeated only while its attempts say that this is worth it
  Role role = Role::usual;
};

// clang-format off
constexpr Step plan[] = {
  {"loft",                    Cleaned::barely,      may_be_loft,                      try_loft,            1},
  {"thin wall",               Cleaned::barely,      may_be_wall,                      try_wall,            1},
  {"exact part",              Cleaned::barely,      may_be_exported_part,             try_exported_part,   24},
  {"faceted part",            Cleaned::barely,      may_keep_few_facets,              try_keeping_facets,  24},
  {"scanned part",            Cleaned::of_handles,  may_be_scanned_part,              try_scanned_part,    12},
  {"mixed part",              Cleaned::of_handles,  may_be_mixed_part,                try_mixed_part,      40, Role::refinement},
  {"open part",               Cleaned::of_handles,  may_be_open_part,                 try_open_part,       24},
  {"one surface",             Cleaned::of_handles,  may_be_one_surface,               try_one_surface,     1},
  {"one surface",             Cleaned::of_handles,  has_stronger_chart,               try_stronger_chart,  3},
  {"inlaid part",             Cleaned::of_handles,  may_be_inlaid_part,               try_inlaid_part,     4},
  {"network",                 Cleaned::for_network, may_have_asked_layout,            try_asked_layout,    2},
  {"network",                 Cleaned::for_network, may_be_network,                   try_simplify_layout, 2},
  {"faceted part",            Cleaned::for_network, may_keep_many_facets,             try_keeping_facets,  24, Role::last_resort},
  {"network without creases", Cleaned::for_network, may_drop_creases_in_asked_layout, try_asked_layout,    2},
  {"network without creases", Cleaned::for_network, may_drop_creases,                 try_simplify_layout, 2},
  {"denser network",          Cleaned::for_network, may_be_network,                   try_denser_layout,   2},
  {"loose network",           Cleaned::for_network, has_no_model,                     try_loose_fit,       4, Role::last_resort},
};
// clang-format on

// The budget, in the units of core/budget.h. A small file can hold an intricate part, so most of it is fixed. Each body
// adds its own share, and passes on what it leaves. A hopeless scan uses it up in about a minute on two cores.
constexpr double work_per_run = 110, work_per_body = 10, work_of_all_bodies = 50;
constexpr double work_per_point = 40e-6, work_per_asked_patch = 0.1, work_per_asked_control_point = 2e-3;

double work_for(const Body& body, std::size_t bodies, const FitOptions& options) {
  const int net = options.control_points ? (*options.control_points)[0] * (*options.control_points)[1] : 0;
  return std::min(work_per_body, work_of_all_bodies / static_cast<double>(bodies)) +
         work_per_point * static_cast<double>(body.scan.points.size()) + work_per_asked_patch * options.patches +
         work_per_asked_control_point * net;
}

bool is_better(const BodyFit& a, const BodyFit& b) {
  const auto rank = [](const BodyFit& fit) {
    return std::tuple(!fit.meets_goal, fit.meets_goal * fit.lost_points, fit.miss_share);
  };
  return rank(a) < rank(b);
}

// Nothing if the step does not apply, or may not begin.
std::optional<Attempt> take(const Step& step, Trial& trial) {
  Budget& budget = trial.job.progress.budget();
  const bool is_last_resort = step.role == Role::last_resort;
  trial.variant.clear();
  try {
    if (!step.applies(trial)) return std::nullopt;
    if (is_last_resort) budget.release_reserve();
    if (!(is_last_resort ? budget.allows_repairing() : budget.allows_improving())) return std::nullopt;
    clean_to(step.needs, trial);
    const Tally cleaning = trial.cleaning;  // an attempt may alter the mesh for the next one
    Attempt attempt = step.attempt(trial);
    if (attempt.fit && trial.job.options.thicken && attempt.fit->report.shape == Shape::part &&
        !attempt.fit->report.closed) {
      trial.part.was_meant = true;
      return Failure{trial.part.verdict = "an open part cannot be given a wall"};
    }
    if (attempt.fit) attempt.fit->cleaning.add(cleaning);
    return attempt;
  } catch (const ModelError& breakdown) {
    // No stage fails this way by design. But a solver that breaks down should cost one attempt, and not the model.
    return Failure{breakdown.what()};
  }
}

class Run {
 public:
  Run(const Survey& survey, const JobMaker& job_losing)
      : survey_(survey), job_losing_(job_losing), budget_(job_losing(0).progress.budget()), journal_(survey, budget_) {
    budget_.grant(job_losing(0).options.budget * work_per_run);
  }

  Outcome<std::vector<BodyFit>> fit_meshes(Bodies bodies, Cleaned cleaned) {
    const Job job = job_losing_(bodies.lost_share);
    if ((!job.options.boundary.empty() || !job.options.corners.empty()) && bodies.list.size() > 1)
      throw InputError(
          fmt::format("the mesh is in {} separate pieces, but four sides bound one patch", bodies.list.size()));
    std::vector<BodyFit> fits;
    const double least_needed_area = negligible_body * surface_area(bodies.list[0].scan);
    for (int number = 0; number < bodies.list.size(); ++number) {
      Trial trial{std::move(bodies.list[number]), job, survey_, cleaned};
      const bool is_needed = fits.empty() || surface_area(trial.body.scan) > least_needed_area;
      const bool faces_inward = is_closed(trial.body.scan) && signed_volume(trial.body.scan) < 0;
      Outcome<BodyFit> fit = follow_plan(trial, number, bodies.list.size());
      if (fit) {
        fit->is_cavity = faces_inward && fit->report.closed;
        fits.emplace_back(std::move(*fit)).has_image = trial.body.has_image;
      } else if (is_needed) {
        return fit.failure();
      } else {
        fits[0].warnings.push_back(fmt::format("a loose piece of {} points was left out ({})",
                                               trial.body.measured().size(), fit.failure().reason));
      }
    }
    fits[0].cleaning.add(bodies.cleaning);
    return fits;
  }

  Outcome<std::vector<BodyFit>> fit_cloud(Body cloud) {
    const Job job = job_losing_(survey_.outlier_share);
    Trial trial{std::move(cloud), job, survey_};
    const bool is_understood = survey_.sections || survey_.wall;
    Outcome<BodyFit> single =
        !is_understood && is_better_meshed(trial) ? Failure{"the points were meshed"} : follow_plan(trial, 0, 1);
    if (trial.surface.is_required && !single) return single.failure();
    if (trial.surface.is_required || (single && (single->meets_goal || !budget_.allows_improving())))
      return std::vector{std::move(*single)};

    check_network_options(job.options);
    const std::size_t before_meshing = journal_.size();
    Outcome<Bodies>& meshes = meshes_of(trial);
    if (meshes && trial.body.mirror)
      meshes = symmetric_meshes(std::move(*meshes), *trial.body.mirror, job.goal.tolerance);
    Outcome<std::vector<BodyFit>> meshed =
        meshes ? fit_meshes(std::move(*meshes), Cleaned::of_handles) : meshes.failure();
    if (!single || (meshed && meshed->front().meets_goal)) {
      journal_.drop(0, before_meshing, "the meshed points came closer");
      if (meshed && !trial.surface.verdict.empty())
        meshed->front().warnings.push_back(trial.surface.verdict + ", so the points were meshed");
      return meshed;
    }
    journal_.drop(before_meshing, journal_.size(), "the largest body misses the tolerance");
    single->warnings.emplace_back("one surface missed the tolerance, and meshing the points did not reach it either");
    return std::vector{std::move(*single)};
  }

  const Journal& journal() const { return journal_; }

 private:
  Outcome<BodyFit> follow_plan(Trial& trial, int number, std::size_t bodies) {
    budget_.grant(trial.job.options.budget * work_for(trial.body, bodies, trial.job.options));
    Failure last{"nothing could be tried"};
    std::size_t best_entry = 0;
    bool is_done = false;
    for (const Step& step : plan) {
      is_done |= trial.best && trial.best->meets_goal && step.role != Role::refinement;
      for (int tries = 0; tries < step.tries && !is_done; ++tries) {
        std::optional<Attempt> attempt = take(step, trial);
        if (!attempt) break;
        const std::string method = trial.variant.empty() ? step.name : fmt::format("{} ({})", step.name, trial.variant);
        const std::size_t entry = journal_.add(number, method, attempt->failure);
        if (attempt->failure) last = *attempt->failure;
        if (attempt->fit && (!trial.best || is_better(*attempt->fit, *trial.best))) {
          trial.best = std::move(attempt->fit);
          best_entry = entry;
        }
        is_done = attempt->is_final;
        if (!attempt->is_worth_repeating) break;
      }
    }
    if (!trial.best) return explained(last, trial);
    journal_.keep(best_entry);
    if (trial.best->report.shape != Shape::part && !trial.part.verdict.empty() &&
        (trial.part.was_meant || trial.job.options.shape == Shape::part))
      trial.best->warnings.push_back(trial.part.verdict + ", so all faces are free-form");
    if (trial.best->report.shape != Shape::network && trial.best->report.shape != Shape::part &&
        trial.cleaned == Cleaned::for_network)
      trial.best->warnings.emplace_back("one surface missed the tolerance, and no network came closer");
    return std::move(*trial.best);
  }

  Failure explained(const Failure& last, const Trial& trial) const {
    const char* remedy = budget_.has_refused()       ? "try a larger --tolerance or --budget"
                         : trial.surface.is_required ? "try --shape network or a larger --tolerance"
                                                     : "the mesh may cross itself";
    return {fmt::format("{}{}; {}", trial.surface.is_required ? "" : "no network is valid: ", journal_.describe(last),
                        remedy)};
  }

  const Survey& survey_;
  const JobMaker& job_losing_;
  Budget& budget_;
  Journal journal_;
};

}  // namespace

Outcome<FittedBodies> fit_bodies(Scan centred, const Survey& survey, const JobMaker& job_losing) {
  const Job job = job_losing(0);
  Bodies bodies = find_bodies(centred, survey, job.goal.tolerance, job.progress);
  if (job.options.symmetry)
    bodies = symmetric_bodies(std::move(bodies), *job.options.symmetry->plane, job.goal.tolerance);
  const bool is_cloud = bodies.list[0].scan.triangles.empty();
  job.stopwatch.lap("prepare");

  Run run(survey, job_losing);
  const Tally cleaning = std::exchange(bodies.cleaning, {});
  Outcome<std::vector<BodyFit>> fits =
      is_cloud ? run.fit_cloud(std::move(bodies.list[0])) : run.fit_meshes(std::move(bodies), Cleaned::barely);
  if (!fits) return fits.failure();
  fits->front().cleaning.add(cleaning);
  return FittedBodies{std::move(*fits), run.journal().attempts(), job.progress.budget().has_refused()};
}

}  // namespace nurbify
