#include "pipeline/fit_bodies.h"

#include <fmt/format.h>

#include "mesh/mesh.h"
#include "pipeline/body/bodies.h"
#include "pipeline/check_options.h"
#include "pipeline/network.h"
#include "pipeline/single_face/choose_chart.h"
#include "pipeline/single_face/single_face.h"

namespace nurbify {
namespace {

// With more control points than this, a network of patches is the better model of a mesh.
constexpr std::size_t largest_automatic_face = 16000;

// A body with this share of the first one's area is not worth losing the whole model for.
constexpr double negligible_body = 0.005;

constexpr int repairs_before_network = 12;

bool must_take_chart(const FitOptions& options) {
  return asks_for_one_surface(options) || options.control_points || options.degree != std::array{3, 3};
}

std::optional<Chart> chart_of(const Body& body, const Job& job) {
  if (asks_for_network(job.options)) return std::nullopt;
  std::optional<Chart> chart = choose_chart(body.scan, job);
  job.stopwatch.lap("parameterize");
  return chart;
}

// Nothing if the surface folds or crosses itself.
std::optional<BodyFit> try_single_face(const Body& body, const Chart& chart, Job job) {
  job.most_repairs = repairs_before_network;
  try {
    return fit_single_face(body, chart, job);
  } catch (const ModelError&) {
    return std::nullopt;
  }
}

std::string setback(const std::optional<BodyFit>& single, const char* remedy) {
  return fmt::format("one surface {}, so {}", single ? "missed the tolerance" : "folded or crossed itself", remedy);
}

BodyFit fit_mesh(Body body, const Job& job) {
  const FitOptions& options = job.options;
  const bool must = must_take_chart(options);
  const std::optional<Chart> chart = must || !would_close(body, options.holes) ? chart_of(body, job) : std::nullopt;
  if (chart && must) return fit_single_face(body, *chart, job);
  check_network_options(options);
  std::optional<BodyFit> single;
  if (chart) {
    Job modest = job;
    modest.goal.max_control_points = largest_automatic_face;
    single = try_single_face(body, *chart, modest);
    if (single && single->meets_goal) return std::move(*single);
  }
  Tally cleaning;
  body = ready_for_network(std::move(body), options.holes, job.goal.tolerance, cleaning, job.progress);
  job.stopwatch.lap("prepare");
  try {
    BodyFit fit = fit_network(std::move(body), job);
    fit.cleaning.add(cleaning);
    if (chart) fit.warnings.push_back(setback(single, "a network of patches was fitted"));
    return fit;
  } catch (const ModelError& error) {
    if (!single) throw;
    single->warnings.push_back(fmt::format("one surface missed the tolerance, and a network failed: {}", error.what()));
    return std::move(*single);
  }
}

std::vector<BodyFit> fit_meshes(Bodies bodies, const JobMaker& job_losing) {
  const Job job = job_losing(bodies.lost_share);
  if ((!job.options.boundary.empty() || !job.options.corners.empty()) && bodies.list.size() > 1)
    throw InputError(
        fmt::format("the mesh is in {} separate pieces, but four sides bound one patch", bodies.list.size()));
  std::vector<BodyFit> fits;
  const double least_needed_area = negligible_body * surface_area(bodies.list[0].scan);
  for (Body& body : bodies.list) {
    const bool is_needed = surface_area(body.scan) > least_needed_area;
    const std::size_t points = body.measured().size();
    try {
      fits.push_back(fit_mesh(std::move(body), job));
    } catch (const ModelError& error) {
      if (is_needed) throw;
      fits[0].warnings.push_back(fmt::format("a loose piece of {} points was left out ({})", points, error.what()));
    }
  }
  fits[0].cleaning.add(bodies.cleaning);
  return fits;
}

bool is_whole_object(const Body& body, Holes holes) { return would_close(body, holes) || is_closed(body.scan); }

std::vector<BodyFit> fit_cloud(const Body& cloud, const Survey& survey, const JobMaker& job_losing) {
  const Job job = job_losing(survey.outlier_share);
  const std::optional<Chart> chart = chart_of(cloud, job);
  if (chart && must_take_chart(job.options)) return {fit_single_face(cloud, *chart, job)};
  check_network_options(job.options);

  std::optional<Bodies> meshed;
  const auto meshes = [&]() -> Bodies& {
    if (!meshed) meshed = mesh_body(cloud, survey, job.goal.tolerance, job.progress);
    job.stopwatch.lap("mesh");
    return *meshed;
  };
  // A closed object, seen from an axis through it, looks like a tube.
  if (!chart || (chart->period > 0 && is_whole_object(meshes().list[0], job.options.holes)))
    return fit_meshes(std::move(meshes()), job_losing);

  std::optional<BodyFit> single = try_single_face(cloud, *chart, job);
  if (single && single->meets_goal) return {std::move(*single)};
  try {
    std::vector<BodyFit> fits = fit_meshes(std::move(meshes()), job_losing);
    fits[0].warnings.push_back(setback(single, "the points were meshed"));
    if (!single || fits[0].meets_goal) return fits;
  } catch (const ModelError&) {
    if (!single) throw;
  }
  single->warnings.emplace_back("one surface missed the tolerance, and meshing the points did not reach it either");
  return {std::move(*single)};
}

}  // namespace

std::vector<BodyFit> fit_bodies(Scan centred, const Survey& survey, const JobMaker& job_losing) {
  const Job job = job_losing(0);
  const bool is_cloud = centred.triangles.empty();
  Bodies bodies = find_bodies(centred, survey, job.goal.tolerance, job.progress);
  job.stopwatch.lap("prepare");
  if (!is_cloud) {
    centred = {};
    return fit_meshes(std::move(bodies), job_losing);
  }
  std::vector<BodyFit> fits = fit_cloud(bodies.list[0], survey, job_losing);
  fits[0].cleaning.add(bodies.cleaning);
  return fits;
}

}  // namespace nurbify
