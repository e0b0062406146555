#include "pipeline/plan/one_surface.h"

#include <fmt/format.h>

#include "core/budget.h"
#include "mesh/topology.h"
#include "nurbify/report.h"
#include "pipeline/check_options.h"
#include "pipeline/single_face/choose_chart.h"
#include "pipeline/single_face/fill_first.h"
#include "pipeline/single_face/single_face.h"

namespace nurbify {
namespace {

// With more control points than this, a network of patches is the better model of a mesh.
constexpr std::size_t largest_automatic_face = 16000;

constexpr int repairs_before_network = 12;

bool prefers_one_surface(const FitOptions& options) {
  return asks_for_one_surface(options) || options.control_points || options.degree != std::array{3, 3};
}

// A closed object, seen from an axis through it, looks like a tube.
bool is_whole_object(Trial& cloud) {
  const Outcome<Bodies>& meshes = meshes_of(cloud);
  return meshes && (would_close(meshes->list[0], cloud.job.options.holes) || is_closed(meshes->list[0].scan));
}

const Body& charted_body(const Trial& trial) { return trial.surface.filled ? *trial.surface.filled : trial.body; }

Attempt fit_over_chart(Trial& trial) {
  SurfaceHistory& history = trial.surface;
  trial.variant = name_of(history.chart->method);
  Job job = trial.job;
  if (history.is_required) {
    job.progress.budget().release_reserve();  // there is no last resort to keep it for
  } else {
    job.most_repairs = repairs_before_network;
    if (!trial.is_cloud()) job.goal.max_control_points = largest_automatic_face;
  }
  Attempt attempt = fit_single_face(charted_body(trial), *history.chart, job);
  attempt.is_worth_repeating = true;
  if (attempt.fit) {
    attempt.fit->cleaning.add(history.filling);
    attempt.fit->warnings.insert(attempt.fit->warnings.begin(), history.setbacks.begin(), history.setbacks.end());
    // A given net or thinned points are a plain reason to miss, which no chart takes away.
    attempt.is_final |= job.options.control_points || job.options.thin;
  }
  history.setbacks.push_back(fmt::format("the {} parameterization {}, so a stronger one was used", trial.variant,
                                         attempt.fit ? "missed the tolerance" : "folded"));
  history.verdict =
      attempt.fit || trial.best ? "one surface missed the tolerance" : "one surface folded or crossed itself";
  return attempt;
}

}  // namespace

bool may_be_one_surface(Trial& trial) {
  const FitOptions& options = trial.job.options;
  if (asks_for_network(options)) return false;
  return prefers_one_surface(options) ||
         (trial.is_cloud() ? !trial.survey.wall : !would_close(trial.body, options.holes));
}

Attempt try_one_surface(Trial& trial) {
  const Job& job = trial.job;
  SurfaceHistory& history = trial.surface;
  history.is_required = asks_for_one_surface(job.options);
  std::optional<Chart> chart = choose_chart(trial.body.scan, job);
  job.stopwatch.lap("parameterize");
  if (!chart) return Failure{"no parameterization lays the body flat without overlap or great stretch"};
  history.is_required = prefers_one_surface(job.options);
  if (!history.is_required && trial.is_cloud() && chart->period > 0 && is_whole_object(trial))
    return Failure{"the points are a closed object"};
  if (auto filled = job.options.holes == Holes::fill ? fill_first(trial.body, *chart, job) : std::nullopt) {
    history.filled = std::move(filled->body);
    history.filling = filled->cleaning;
    chart = std::move(filled->chart);
    job.stopwatch.lap("prepare");
  }
  history.chart = std::move(chart);
  return fit_over_chart(trial);
}

bool has_stronger_chart(Trial& trial) {
  std::optional<Chart>& chart = trial.surface.chart;
  if (chart) chart = stronger_chart(charted_body(trial).scan, *chart, trial.job);
  return chart.has_value();
}

Attempt try_stronger_chart(Trial& trial) { return fit_over_chart(trial); }

}  // namespace nurbify
