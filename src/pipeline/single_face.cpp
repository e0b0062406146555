#include "pipeline/single_face.h"

#include <fmt/format.h>

#include "fit/mesh_samples.h"
#include "pipeline/find_regions.h"
#include "pipeline/steer.h"
#include "scan/mesh.h"

namespace nurbify {
namespace {

constexpr double mesh_samples_wanted = 24000;

std::vector<Sample> samples_of(const Scan& scan, const UnitChart& chart, bool periodic) {
  std::vector<Place> places;
  for (const Vec2& uv : chart.uv) places.push_back({0, uv});
  const Adjacency across(1);
  return sample_mesh({scan, places, across, periodic}, scan.points.size(),
                     {std::sqrt(surface_area(scan) / mesh_samples_wanted)});
}

// A periodic basis needs more spans than its degree, and a few more to be round.
std::array<int, 2> fewest_spans(const FitOptions& options, bool periodic) {
  return {periodic ? std::max(4, options.degree[0] + 1) : 1, 1};
}

std::array<int, 2> spans_of_net(const FitOptions& options, bool periodic) {
  const auto [rows, columns] = *options.control_points;
  return {rows - (periodic ? 0 : options.degree[0]), columns - options.degree[1]};
}

Breaks first_breaks(const Vec2& extent, bool periodic, const FitOptions& options) {
  const double cell = std::sqrt(extent.prod() / 16);
  Breaks breaks;
  for (const int direction : {0, 1}) {
    int spans = std::clamp(static_cast<int>(std::lround(extent[direction] / cell)), 1, 32);
    if (periodic && direction == 0) spans = std::max(spans, 8);
    if (options.control_points) {
      const int wanted = spans_of_net(options, periodic)[direction];
      spans = std::min(wanted, std::max(wanted / 3, periodic && direction == 0 ? 8 : 1));
    }
    breaks[direction] = even_breaks(spans);
  }
  return breaks;
}

}  // namespace

BodyFit fit_single_face(const Body& body, const Chart& chart, const Job& job) {
  const FitOptions& options = job.options;
  const bool periodic = chart.period > 0;
  const UnitChart unit = to_unit_square(chart);
  FitProblem problem{samples_of(body.scan, unit, periodic),
                     Adjacency(1),
                     {unit.extent},
                     {first_breaks(unit.extent, periodic, options)},
                     single_face_space(options.degree, periodic)};
  const std::vector<int> sources = thin_samples(problem.samples, border_vertices(body.scan), options.seed);

  Fitter fitter(std::move(problem), job.goal, job.progress);
  if (options.control_points) {
    fitter.resize(spans_of_net(options, periodic));
    fitter.settle(6);
  } else {
    fitter.refine();
    fitter.prune(fewest_spans(options, periodic));
  }

  Trimmed trimmed;
  const auto make_model = [&] {
    job.stopwatch.lap("fit");
    job.progress.report("trimming");
    trimmed = trim(fitter.surfaces()[0], find_regions(body, fitter, sources, job),
                   {.extent = unit.extent,
                    .tolerance = job.goal.tolerance,
                    .fill_holes = options.holes == Holes::fill,
                    .exact_outline = !body.scan.triangles.empty()});
    job.stopwatch.lap("trim");
    return Model{trimmed.faces};
  };
  cover_all_points(fitter, make_model, body.points.empty() ? body.scan.points : body.points, job);
  Repaired repaired = repair_defects(fitter, make_model, job);
  if (!repaired.defects.empty())
    throw ModelError(
        fmt::format("one {} folds or crosses itself on this scan; try --shape network or a larger --tolerance",
                    periodic ? "tube" : "patch"));

  BodyFit fit = body_fit(fitter, std::move(repaired.model), {periodic ? Shape::tube : Shape::patch, chart.method});
  if (trimmed.straight_loops > 0)
    fit.warnings.push_back(
        fmt::format("{} trimming loop(s) are polygons, as smooth curves would have crossed", trimmed.straight_loops));
  return fit;
}

}  // namespace nurbify
