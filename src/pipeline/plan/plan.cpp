// Each body goes down the list below until an attempt is final, the list ends or the budget runs low, and gets the best
// valid model that was found.
#include "pipeline/plan/plan.h"

#include <fmt/format.h>

#include "pipeline/plan/exported_part.h"
#include "pipeline/plan/inlaid_part.h"
#include "pipeline/plan/networks.h"
#include "pipeline/plan/one_surface.h"
#include "pipeline/plan/sampled_shapes.h"
#include "pipeline/plan/scanned_part.h"

namespace nurbify {
namespace {

enum class Role {
  usual,
  venture,      // a network would be surer, so it leaves work for that
  refinement,   // a venture that builds on the step before, even if that met the goal, unless it was final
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
  {"scanned part",            Cleaned::of_handles,  may_be_scanned_part,              try_scanned_part,    12, Role::venture},
  {"mixed part",              Cleaned::of_handles,  may_be_mixed_part,                try_mixed_part,      40, Role::refinement},
  {"open part",               Cleaned::of_handles,  may_be_open_part,                 try_open_part,       24, Role::venture},
  {"one surface",             Cleaned::of_handles,  may_be_one_surface,               try_one_surface,     1},
  {"one surface",             Cleaned::of_handles,  has_stronger_chart,               try_stronger_chart,  3},
  {"inlaid part",             Cleaned::of_handles,  may_be_inlaid_part,               try_inlaid_part,     4,  Role::venture},
  {"network",                 Cleaned::for_network, may_have_asked_layout,            try_asked_layout,    2},
  {"network",                 Cleaned::for_network, may_be_network,                   try_simplify_layout, 2},
  {"faceted part",            Cleaned::for_network, may_keep_many_facets,             try_keeping_facets,  24, Role::last_resort},
  {"network without creases", Cleaned::for_network, may_drop_creases_in_asked_layout, try_asked_layout,    2},
  {"network without creases", Cleaned::for_network, may_drop_creases,                 try_simplify_layout, 2},
  {"denser network",          Cleaned::for_network, may_be_network,                   try_denser_layout,   2},
  {"loose network",           Cleaned::for_network, has_no_model,                     try_loose_fit,       4, Role::last_resort},
};
// clang-format on

bool is_better(const BodyFit& a, const BodyFit& b) {
  const auto rank = [](const BodyFit& fit) {
    return std::tuple(!fit.meets_goal, fit.meets_goal * fit.lost_points, fit.miss_share);
  };
  return rank(a) < rank(b);
}

bool may_begin(Role role, Budget& budget) {
  if (role == Role::usual) return budget.allows_improving();
  if (role != Role::last_resort) return budget.allows_venturing();
  budget.release_reserve();
  return budget.allows_repairing();
}

// Nothing if the step does not apply, or may not begin.
std::optional<Attempt> take(const Step& step, Trial& trial) {
  trial.variant.clear();
  try {
    if (!step.applies(trial) || !may_begin(step.role, trial.job.progress.budget())) return std::nullopt;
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

Failure explained(const Failure& last, const Trial& trial, const Journal& journal) {
  const char* remedy = trial.job.progress.budget().has_refused() ? "try a larger --tolerance or --budget"
                       : trial.surface.is_required               ? "try --shape network or a larger --tolerance"
                                                                 : "the mesh may cross itself";
  return {fmt::format("{}{}; {}", trial.surface.is_required ? "" : "no network is valid: ", journal.describe(last),
                      remedy)};
}

}  // namespace

Outcome<BodyFit> follow_plan(Trial& trial, int number, Journal& journal) {
  Failure last{"nothing could be tried"};
  std::size_t best_entry = 0;
  bool is_done = false;
  for (const Step& step : plan) {
    is_done |= trial.best && trial.best->meets_goal && step.role != Role::refinement;
    for (int tries = 0; tries < step.tries && !is_done; ++tries) {
      std::optional<Attempt> attempt = take(step, trial);
      if (!attempt) break;
      const std::string method = trial.variant.empty() ? step.name : fmt::format("{} ({})", step.name, trial.variant);
      const std::size_t entry = journal.add(number, method, attempt->failure);
      if (attempt->failure) last = *attempt->failure;
      if (attempt->fit && (!trial.best || is_better(*attempt->fit, *trial.best))) {
        trial.best = std::move(attempt->fit);
        best_entry = entry;
      }
      is_done = attempt->is_final;
      if (!attempt->is_worth_repeating) break;
    }
  }
  if (!trial.best) return explained(last, trial, journal);
  journal.keep(best_entry);
  if (trial.best->report.shape != Shape::part && !trial.part.verdict.empty() &&
      (trial.part.was_meant || trial.job.options.shape == Shape::part))
    trial.best->warnings.push_back(trial.part.verdict + ", so all faces are free-form");
  if (trial.best->report.shape != Shape::network && trial.best->report.shape != Shape::part &&
      trial.cleaned == Cleaned::for_network)
    trial.best->warnings.emplace_back("one surface missed the tolerance, and no network came closer");
  return std::move(*trial.best);
}

}  // namespace nurbify
