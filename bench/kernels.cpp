// The inner loops, and the parameterization methods beside each other on the same points.
#include <benchmark/benchmark.h>

#include "analytic/fit_surface.h"
#include "core/parallel.h"
#include "core/vector_code.h"
#include "fit/solve/normal_equations.h"
#include "nurbify/nurbify.h"
#include "param/base_surfaces.h"
#include "param/dynamic_base.h"
#include "param/outline_sides.h"
#include "param/quad_blanket.h"
#include "spline/knots.h"
#include "support/models.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

using shapes::panel;

constexpr int side = 320, spans = 13;

std::vector<Sample> grid_of_samples() {
  std::vector<Sample> samples;
  for (int i = 0; i < side * side; ++i) {
    const Vec2 uv = Eigen::Vector2i(i / side, i % side).cast<double>() / side;
    samples.push_back({.point = panel(uv.x(), uv.y()), .home = {0, uv}, .normal = Vec3(0, 0.6, 0.8)});
  }
  return samples;
}

// The yardstick for the next: only the point system of a uniform bicubic, from packed points that are in cell order.
void bare_accumulation(benchmark::State& state) {
  using Four [[gnu::vector_size(32)]] = double;
  struct Packed {
    Vec3 point;
    double u, v;
  };
  std::vector<std::vector<Packed>> cells(std::size_t{spans} * spans);
  for (const Sample& sample : grid_of_samples()) {
    const Vec2 place = spans * sample.home.uv, cell = place.array().floor();
    cells[std::lround(cell.dot(Vec2(spans, 1)))].push_back({sample.point, (place - cell).x(), (place - cell).y()});
  }
  const auto add_cell = [](const std::vector<Packed>& cell) {
    Four sums[19][4]{};
    for (const auto& [point, u, v] : cell) {
      const Four cubic{-1, 3, -3, 1}, square{3, -6, 3, 0}, linear{-3, 0, 3, 0}, constant{1, 4, 1, 0};
      const Four in_u = ((cubic * u + square) * u + linear) * u + constant,
                 in_v = ((cubic * v + square) * v + linear) * v + constant;
      const Four basis[4] = {in_u[0] * in_v, in_u[1] * in_v, in_u[2] * in_v, in_u[3] * in_v};
      for (int row = 0; row < 19; ++row)
        for (int k = 0; k < 4; ++k) sums[row][k] += (row < 16 ? basis[row / 4][row % 4] : point[row - 16]) * basis[k];
    }
    benchmark::DoNotOptimize(sums);
  };
  while (state.KeepRunningBatch(side * side))
    for (const std::vector<Packed>& cell : cells) with_vector_code([&] { add_cell(cell); });
}
BENCHMARK(bare_accumulation);

void accumulation_pass(benchmark::State& state) {
  const std::vector<Surface> surfaces{{uniform_knots(3, spans), uniform_knots(3, spans)}};
  const std::vector<Sample> samples = grid_of_samples();
  const std::vector<SurfaceEvaluator> faces = evaluators_of(surfaces);
  const Cells cells(faces, samples);
  NormalEquations equations;
  with_threads(1, [&] {
    while (state.KeepRunningBatch(side * side))
      equations.accumulate(faces, cells, samples, std::vector<CellFairing>(cells.size()), 0.1);
  });
}
BENCHMARK(accumulation_pass);

// To a torus: one point at a time, in batches, and with the sums of a fitting step.
void exact_distances(benchmark::State& state) {
  const ExactSurface torus{.type = SurfaceType::torus, .radius = 30, .minor_radius = 10};
  const std::vector<Vec3> points = shapes::cloud(panel, 1000).points;
  while (state.KeepRunningBatch(std::ssize(points))) {
    if (state.range(0) == 0)
      for (const Vec3& point : points) benchmark::DoNotOptimize(distance_to(torus, point));
    if (state.range(0) == 1) benchmark::DoNotOptimize(largest_distance(torus, points));
    if (state.range(0) == 2) benchmark::DoNotOptimize(information_of(torus, points));
  }
}
BENCHMARK(exact_distances)->DenseRange(0, 2);

void dynamic_base_and_projection(benchmark::State& state) {
  const Scan scan = shapes::cloud(panel, 62500);
  const Sides sides = arrange_sides(models::side_curves(panel), 3, 0.1);
  while (state.KeepRunning())
    benchmark::DoNotOptimize(
        QuadBlanket(dynamic_base(sides, scan.points, {17, 17}, 0).surface, 0.06).parameters(scan.points));
}
BENCHMARK(dynamic_base_and_projection)->Unit(benchmark::kMillisecond)->UseRealTime();

void projection_of_a_million_points(benchmark::State& state) {
  const Scan scan = shapes::cloud(panel, 1000000);
  const Surface base = bilinear_coons(arrange_sides(models::side_curves(panel), 3, 0.1));
  while (state.KeepRunning()) benchmark::DoNotOptimize(QuadBlanket(base, 0.06).parameters(scan.points));
}
BENCHMARK(projection_of_a_million_points)->Unit(benchmark::kMillisecond)->UseRealTime();

// The whole fit at 15 x 15, by each parameterization and solver.
void method(benchmark::State& state) {
  const Scan scan = shapes::mesh(panel, {180, 110});
  FitOptions options{.control_points = std::array{15, 15},
                     .solver = static_cast<Solver>(state.range(1)),
                     .parameterization = static_cast<Parameterization>(state.range(0))};
  if (options.parameterization != Parameterization::plane) options.boundary = models::side_curves(panel);
  FitResult result;
  while (state.KeepRunning()) result = fit(scan, options);
  state.SetLabel(std::string(name_of(options.parameterization)) + ", " + std::string(name_of(options.solver)));
  state.counters["rms"] = result.deviation.rms;
  state.counters["max"] = result.deviation.max;
  if (const auto base = parameterize(scan, options).base_surface)
    state.counters["base_rms"] = true_deviation({{{*base}}}, scan, 0.01).rms;
}
BENCHMARK(method)
    ->ArgsProduct({{1, 3, 4, 5, 6, 7, 8}, {0}})
    ->Args({7, 1})
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();

// Plain least squares on a uniform 20 x 20 net over x and y. Of all solutions it gives the one of least norm.
Model minimum_norm_fit(const Scan& scan) {
  std::vector<Surface> surfaces{{uniform_knots(3, 17), uniform_knots(3, 17)}};
  const Box3 box = bounding_box(scan.points);
  std::vector<Sample> samples;
  for (const Vec3& point : scan.points)
    samples.push_back({point - box.center(), {0, (point - box.min()).cwiseQuotient(box.sizes()).head<2>()}});
  const std::vector<SurfaceEvaluator> faces = evaluators_of(surfaces);
  const Cells cells(faces, samples);
  NormalEquations equations;
  equations.accumulate(faces, cells, samples, std::vector<CellFairing>(cells.size()), 1);
  SparseMatrix matrix = equations.point_matrix();
  matrix.diagonal().array() += 1e-10;
  const Eigen::MatrixXd points = Cholesky(matrix).solve(equations.point_right_side());
  for (int row = 0; row < points.rows(); ++row)
    surfaces[0].points.emplace_back(points.row(row).transpose() + box.center());
  return {{{surfaces[0]}}};
}

// The thesis's comparison: how far from the true shape a surface lies inside a hole.
void hole(benchmark::State& state) {
  const auto in_hole = [](double u, double v) { return std::hypot(u - 0.7, v - 0.4) < 0.17; };
  const Scan scan = shapes::mesh(panel, {180, 110}, [&](double u, double v) { return !in_hole(u, v); });
  Model model;
  while (state.KeepRunning()) {
    model = state.range(0) == 0   ? minimum_norm_fit(scan)
            : state.range(0) == 1 ? minimum_norm_fit(clean(scan, {.fill_holes = true}).scan)
                                  : fit(scan, {.holes = Holes::fill, .control_points = std::array{20, 20}}).model;
  }
  state.SetLabel(std::array{"unfilled, minimum norm", "filled first", "fit --holes fill"}[state.range(0)]);
  const Scan truth = shapes::cloud(panel, 20000, in_hole);
  state.counters["rms"] = true_deviation(model, truth, 0.01).rms;
  state.counters["max"] = true_deviation(model, truth, 0.01).max;
}
BENCHMARK(hole)->DenseRange(0, 2)->Unit(benchmark::kMillisecond)->UseRealTime();

}  // namespace
}  // namespace nurbify

BENCHMARK_MAIN();
