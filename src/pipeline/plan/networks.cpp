#include "pipeline/plan/networks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "layout/creases/creases.h"
#include "layout/geodesic/regularize.h"
#include "layout/spectral/spectral.h"
#include "nurbify/report.h"
#include "pipeline/network.h"

namespace nurbify {
namespace {

constexpr int most_further_layouts = 3;  // after a valid one whose repairs cost the tolerance
constexpr double spot_tolerances = 3;    // the radius that is smoothed over round a fold, and its growth at each try
constexpr double density_growth = 1.5, tolerance_growth = 3;

Layout asked_layout(const FitOptions& options) {
  return options.layout == Layout::automatic ? Layout::field : options.layout;
}

Outcome<QuadLayout> lay_out(Layout method, const HalfEdgeMesh& mesh, const LayoutOptions& options,
                            const Progress& progress) {
  switch (method) {
    case Layout::simplify:
      return simplify_layout(mesh, options, progress);
    case Layout::spectral:
      return spectral_layout(mesh, options, progress);
    default:
      return field_layout(mesh, options, progress);
  }
}

// They are found once, for all layouts of the mesh as it is.
void know_sharp_edges(Trial& trial) {
  LayoutOptions& options = trial.network.options;
  if (!options.creases || options.sharp_edges) return;
  trial.job.progress.report("finding sharp edges");
  options.sharp_edges = find_sharp_edges(trial.body.scan, options);
}

// What was given up on the way to a network by this method, and why.
void add_warnings(const Trial& trial, Layout method, std::vector<std::string>& warnings) {
  const NetworkHistory& history = trial.network;
  if (const Layout asked = asked_layout(trial.job.options); method != asked && !history.why_simplify.empty())
    warnings.push_back(fmt::format("the {} layout was given up ({}), so the simplify layout is used", name_of(asked),
                                   history.why_simplify));
  if (!history.options.creases && !history.why_no_creases.empty())
    warnings.push_back(
        fmt::format("the layout with creases was given up ({}), so sharp edges are rounded", history.why_no_creases));
  if (!trial.surface.verdict.empty())
    warnings.push_back(trial.surface.verdict + ", so a network of patches was fitted");
}

// Prepares the next layout: other random choices, smaller patches at the trouble, and a smoother mesh at folds.
void learn_from(const NetworkFit& failed, const QuadLayout& layout, Trial& trial) {
  NetworkHistory& history = trial.network;
  std::vector<Vec3>& trouble = history.options.trouble;
  const std::vector<Vec3>& places = failed.crossings.empty() ? failed.damage : failed.crossings;
  trouble.insert(trouble.end(), places.begin(), places.end());
  trouble.insert(trouble.end(), failed.gaps.begin(), failed.gaps.end());
  // Smoothing would blunt a crease, and the mesh between exact faces is cut anew for each try.
  if (trial.body.surroundings || std::ranges::any_of(layout.seams, &Seam::crease)) {
    trouble.insert(trouble.end(), failed.folds.begin(), failed.folds.end());
  } else {
    // A fold that no repair removes is mostly a spike or a flap that is too thin for any surface.
    const double radius = ++history.smoothings * spot_tolerances * trial.job.goal.tolerance;
    smooth_over(trial.body, failed.folds, radius, trial.cleaning);
    if (!failed.folds.empty()) history.options.sharp_edges.reset();
  }
  ++history.options.seed;
}

Attempt fit_by(Layout method, Trial& trial, const Job& job) {
  NetworkHistory& history = trial.network;
  if (method != Layout::spectral) know_sharp_edges(trial);
  Outcome<QuadLayout> layout = lay_out(method, trial.body.scan, history.options, job.progress);
  std::vector<int> irregular;
  if (layout && job.options.regularize == Regularization::geodesic) irregular = regularize_by_geodesics(*layout);
  job.stopwatch.lap("layout");
  if (!layout) return layout.failure();

  Outcome<NetworkFit> fitted = fit_network(*layout, trial.body, history.options, job);
  if (!fitted) return fitted.failure();
  NetworkFit& result = *fitted;
  Attempt attempt = Failure{"its fit folds or crosses itself", result.folds.empty() ? result.crossings : result.folds};
  if (!result.gaps.empty()) attempt = Failure{"its border does not reach the exact faces", result.gaps};
  if (result.fit) {
    const bool is_closest = result.fit->miss_share < history.least_miss_share;
    history.least_miss_share = std::min(history.least_miss_share, result.fit->miss_share);
    result.fit->report.layout = method;
    add_warnings(trial, method, result.fit->warnings);
    if (!irregular.empty())
      result.fit->warnings.push_back(fmt::format(
          "geodesics run together in {} of {} patches, whose grids are blended from their sides instead: {}",
          irregular.size(), layout->quads, fmt::join(irregular, ", ")));
    attempt = Outcome<BodyFit>(std::move(*result.fit));
    attempt.is_final |= is_closest && !result.worth_retrying;
  }
  if (history.least_miss_share < HUGE_VAL) attempt.is_final |= history.valid_or_later_fits++ == most_further_layouts;
  attempt.is_worth_repeating = true;
  if (!attempt.is_final) learn_from(result, *layout, trial);
  return attempt;
}

Attempt try_layout(Layout method, Trial& trial, const Job& job) {
  NetworkHistory& history = trial.network;
  trial.variant = name_of(method);
  Attempt attempt = fit_by(method, trial, job);
  if (attempt.failure && method != Layout::simplify) history.why_simplify = attempt.failure->reason;
  if (attempt.failure && history.options.creases) history.last_reason = attempt.failure->reason;
  return attempt;
}

}  // namespace

bool may_be_network(Trial& trial) { return !trial.is_cloud() && !trial.surface.is_required; }

bool may_have_asked_layout(Trial& trial) {
  return may_be_network(trial) && trial.job.options.layout != Layout::simplify;
}

bool may_drop_creases(Trial& trial) {
  NetworkHistory& history = trial.network;
  if (!may_be_network(trial) || trial.cleaned < Cleaned::for_network) return false;
  know_sharp_edges(trial);
  if (!find_creases(trial.body.scan, history.options).empty()) {
    history.why_no_creases = history.last_reason;
    history.options.creases = false;
    history.options.trouble.clear();
  }
  return !history.why_no_creases.empty();
}

bool may_drop_creases_in_asked_layout(Trial& trial) { return may_have_asked_layout(trial) && may_drop_creases(trial); }

bool has_no_model(Trial& trial) { return may_be_network(trial) && !trial.best; }

Attempt try_asked_layout(Trial& trial) { return try_layout(asked_layout(trial.job.options), trial, trial.job); }

Attempt try_simplify_layout(Trial& trial) { return try_layout(Layout::simplify, trial, trial.job); }

Attempt try_denser_layout(Trial& trial) {
  trial.network.options.density *= density_growth;
  return try_simplify_layout(trial);
}

Attempt try_loose_fit(Trial& trial) {
  LayoutOptions& options = trial.network.options;
  options = {.tolerance = tolerance_growth * options.tolerance,
             .seed = options.seed + 1,
             .creases = false,
             .is_on_mirror = options.is_on_mirror};
  Job loose = trial.job;
  loose.goal.tolerance = options.tolerance;
  Attempt attempt = try_layout(Layout::simplify, trial, loose);
  attempt.is_worth_repeating = true;
  if (!attempt.fit) return attempt;
  attempt.is_final = true;
  attempt.fit->meets_goal = false;
  attempt.fit->warnings.push_back(
      fmt::format("no closer fit was valid, so the model is a smooth one that was fitted to {:.2g} times the tolerance",
                  options.tolerance / trial.job.goal.tolerance));
  return attempt;
}

}  // namespace nurbify
