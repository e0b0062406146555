#include "pipeline/single_face/face_problem.h"

#include <fmt/format.h>

#include "core/random.h"
#include "fit/solve/local_blend.h"
#include "mesh/topology.h"
#include "param/base_surfaces.h"
#include "param/outline_sides.h"
#include "param/quad_blanket.h"
#include "pipeline/body/body_samples.h"
#include "pipeline/body/steer.h"
#include "pipeline/single_face/find_regions.h"
#include "pipeline/single_face/sided_chart.h"
#include "scan/scales.h"
#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

constexpr double most_mesh_samples = 24000, fewest_mesh_samples = 600;

std::vector<Sample> samples_of(const Body& body, const std::vector<Vec2>& uv, bool periodic) {
  std::vector<Place> places;
  places.reserve(uv.size());
  for (const Vec2& point : uv) places.push_back({0, point});
  const Adjacency across(1);
  // A flake beside the main body needs few.
  const double area = surface_area(body.scan);
  const double count = std::clamp(area / square(resolved_detail(1) / 2), fewest_mesh_samples, most_mesh_samples);
  return sample_body(body, {body.scan, places, across, periodic}, {std::sqrt(area / count)});
}

// Maps a four-sided region round the chart to the unit square.
void enclose_in_square(const Body& body, const Chart& chart, const Job& job, FitProblem& problem) {
  const Sides sides = enclosing_sides(body.scan, chart, job.goal.tolerance);
  const Surface region = bilinear_coons(sides);
  const QuadBlanket blanket(region, blanket_tolerance / 10);
  const auto parameters = [&](const Vec2& flat) { return blanket.parameters({flat.x(), flat.y(), 0}); };
  std::vector<Vec2> uv;
  for (const Vec2& flat : chart.flat) uv.push_back(parameters(flat));
  problem.samples = samples_of(body, uv, false);
  problem.extents = {side_lengths(sides)};
}

// Adds samples wherever the unit square has no data. False if there is no such place.
bool complete(FitProblem& problem) {
  ChartPoints known;
  for (const Sample& sample : problem.samples) {
    known.flat.emplace_back(sample.home.uv.cwiseProduct(problem.extents[0]));
    known.points.push_back(sample.point);
  }
  const ChartPoints added = complete_domain(known.flat, known.points, {Vec2::Zero(), problem.extents[0]});
  for (std::size_t i = 0; i < added.points.size(); ++i) {
    const Place home{0, added.flat[i].cwiseQuotient(problem.extents[0]).cwiseMin(1)};
    problem.samples.push_back(
        {.point = added.points[i], .home = home, .weight = 0.2, .measured = false, .let_go = true});
  }
  return !added.points.empty();
}

// Points beyond the given sides cannot be fitted, and would only draw knots to the border.
std::size_t drop_points_outside(const Chart& chart, double tolerance, std::vector<Sample>& samples) {
  const Surface rough = chart.base ? *chart.base : bilinear_coons(*chart.sides);
  const SurfaceEvaluator surface(rough);
  return std::erase_if(samples, [&](const Sample& sample) {
    if (sample.home.uv.minCoeff() > 0 && sample.home.uv.maxCoeff() < 1) return false;
    return surface.foot_point(sample.point, sample.home.uv).distance > 3 * tolerance;
  });
}

// Keeps the points nearest to the vertices of a decomposition of a rough fit (Piegl and Tiller 2001, section 3.3).
std::vector<Sample> thin(FitProblem& problem, bool periodic, const Job& job) {
  std::vector<Sample> all = std::exchange(problem.samples, {});
  std::stable_partition(all.begin(), all.end(), [](const Sample& sample) { return sample.measured; });
  const std::vector<double> breaks = even_breaks(std::clamp(static_cast<int>(std::sqrt(all.size()) / 6), 4, 24));
  const Fitter rough({pick(all, random_subset(all.size(), 20000)),
                      problem.across,
                      problem.extents,
                      {{breaks, breaks}},
                      single_face_space({3, 3}, periodic)},
                     {.tolerance = 1, .smoothing = 5}, job.progress);
  std::vector<Vec3> points;
  for (const Sample& sample : all)
    if (sample.measured) points.push_back(sample.point);
  std::vector<char> kept(all.size());
  for (const int i : QuadBlanket(rough.surfaces()[0], job.options.thin->value).thin(points)) kept[i] = true;
  // On a flat scan only the corners would be left.
  for (const int i : random_subset(points.size(), 100)) kept[i] = true;
  std::vector<Sample> left_out;
  for (std::size_t i = 0; i < points.size(); ++i) (kept[i] ? problem.samples : left_out).push_back(all[i]);
  return left_out;
}

}  // namespace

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

FaceProblem face_problem(const Body& body, const Chart& chart, const Job& job) {
  const FitOptions& options = job.options;
  const bool periodic = chart.period > 0;
  FaceProblem face{{.across = Adjacency(1), .make_space = single_face_space(options.degree, periodic)}};
  FitProblem& problem = face.problem;
  if (options.untrimmed && !chart.sides) {
    enclose_in_square(body, chart, job, problem);
  } else {
    const UnitChart unit = to_unit_square(chart);
    problem.samples = samples_of(body, unit.uv, periodic);
    problem.extents = {unit.extent};
  }
  problem.breaks = {first_breaks(problem.extents[0], periodic, options)};
  if (chart.sides) {
    problem.make_space = sided_space(*chart.sides, options.degree, !options.control_points);
    if (!options.control_points) problem.breaks = {side_breaks(*chart.sides)};
    const auto before = static_cast<double>(problem.samples.size());
    const double outside =
        static_cast<double>(drop_points_outside(chart, job.goal.tolerance, problem.samples)) / before;
    if (outside > 0.9)
      throw InputError(
          fmt::format("{:.0f}% of the scan lies outside the boundary curves; do they belong to it?", 100 * outside));
    if (outside > 0.001)
      face.warnings.push_back(fmt::format("{:.1f}% of the scan lies outside the four sides", 100 * outside));
  }
  if (options.untrimmed && !complete(problem) && chart.sides)
    face.warnings.emplace_back("--untrimmed had nothing to complete: the scan fills its four sides");
  if (options.thin) {
    face.left_out = thin(problem, periodic, job);
  } else {
    thin_samples(problem.samples, border_vertices(body.scan), options.seed);
  }
  if (options.solver == Solver::local_blend && !options.control_points)
    problem.breaks = {recursive_breaks(problem.samples, job.goal.tolerance / 4, 7)};
  return face;
}

}  // namespace nurbify
