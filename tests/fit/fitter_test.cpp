#include "fit/fitter.h"

#include <gtest/gtest.h>

#include "core/random.h"
#include "core/vector_code.h"
#include "fit/problems.h"
#include "spline/knots.h"
#include "support/models.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

// From points well inside the true shape to the fitted surface.
Deviation inner_deviation(const Fitter& fitter, const shapes::Shape& shape, const shapes::Keep& keep = {}) {
  const auto inner = [&](double u, double v) { return shape(0.02 + 0.96 * u, 0.02 + 0.96 * v); };
  return true_deviation({{{fitter.surfaces()[0]}}}, shapes::cloud(inner, 3000, keep), 1e-3);
}

TEST(Fitter, ReproducesASplineOfEachDegree) {
  for (int degree = 1; degree <= max_degree; ++degree) {
    const Surface truth = models::surface_near(shapes::sheet, uniform_knots(degree, 3), uniform_knots(degree, 3));
    const auto shape = [&](double u, double v) { return evaluate(truth, {u, v}); };
    const Fitter fitter(problem_on(shape, 3000, 3, {}, degree), {.tolerance = 0.1, .smoothing = 1e-8}, silent);
    EXPECT_LT(largest_residual(fitter), 1e-5) << degree;
  }
}

TEST(Fitter, ErrorFallsWithTheFourthPowerOfTheSpan) {
  const FitGoal goal{.tolerance = 1, .smoothing = 1e-4};
  const Fitter coarse(problem_on(shapes::sheet, 20000, 6), goal, silent),
      fine(problem_on(shapes::sheet, 20000, 12), goal, silent);
  EXPECT_GT(inner_deviation(coarse, shapes::sheet).rms / inner_deviation(fine, shapes::sheet).rms, 10);
}

TEST(Fitter, EveryFairingSpansAWideGapAndAnEmptyRowOfCells) {
  const auto keep = [](double u, double) { return u < 0.35 || u > 0.6; };
  // Tension draws the surface toward the chord across the gap, which is 6 below the crest.
  for (const auto& [fairing, sag] :
       {std::pair(Fairing::thin_plate, 0.5), std::pair(Fairing::twist, 1.0), std::pair(Fairing::tension, 6.0)}) {
    const Fitter fitter(problem_on(shapes::sheet, 8000, 24, keep), {.tolerance = 0.1, .fairing = fairing}, silent);
    EXPECT_LT(largest_residual(fitter), 0.03);
    EXPECT_LT(inner_deviation(fitter, shapes::sheet).max, sag);
  }
}

TEST(Fitter, EachFairingRemovesWhatItPenalises) {
  const auto saddle = [](double u, double v) { return Vec3(100 * u, 60 * v, 20 * u * v); };
  const auto trough = [](double u, double v) { return Vec3(100 * u, 60 * v, 20 * u * u); };
  const auto kept = [](const shapes::Shape& shape, Fairing fairing, int in_u, int in_v) {
    const Fitter fitter(problem_on(shape, 2000, 2), {.tolerance = 100, .fairing = fairing, .smoothing = 300}, silent);
    return evaluate(fitter.surfaces()[0], {0.5, 0.5}, in_u, in_v).norm();
  };
  EXPECT_LT(kept(saddle, Fairing::twist, 1, 1), 15) << "of 20";
  EXPECT_GT(kept(trough, Fairing::twist, 2, 0), 1.5 * kept(trough, Fairing::thin_plate, 2, 0));
  EXPECT_LT(kept(trough, Fairing::tension, 1, 0), 0.995 * kept(trough, Fairing::thin_plate, 1, 0));
}

TEST(Fitter, CorrectsBadParameters) {
  FitProblem problem = problem_on(shapes::sheet, 5000, 6);
  for (int i = 0; i < problem.samples.size(); ++i) {
    Sample& sample = problem.samples[i];
    sample.home.uv =
        (sample.home.uv + 0.03 * Vec2(random_unit(i, 3) - 0.5, random_unit(i, 4) - 0.5)).cwiseMax(0).cwiseMin(1);
    sample.place = sample.home;
  }
  Fitter fitter(std::move(problem), {.tolerance = 0.1}, silent);
  fitter.settle(4);
  EXPECT_LT(inner_deviation(fitter, shapes::sheet).rms, 0.01);  // the shake was 1.5 long
}

TEST(Fitter, GrossOutliersHaveNoPull) {
  FitProblem problem = problem_on(shapes::sheet, 10000, 8);
  for (std::size_t i = 0; i < problem.samples.size(); i += 25) problem.samples[i].point.z() += 30;
  Fitter fitter(std::move(problem), {.tolerance = 0.1, .miss_share = 0.05}, silent);
  fitter.settle(3);
  EXPECT_LT(inner_deviation(fitter, shapes::sheet).max, 0.03);
}

TEST(Fitter, PutsKnotsAcrossARidgeAndPrunesThoseNotNeeded) {
  const auto ridge = [](double u, double v) { return Vec3(100 * u, 60 * v, 3 * std::exp(-square((u - 0.3) / 0.03))); };
  const FitGoal goal{.tolerance = 0.02, .miss_share = 0};
  Fitter fitter(problem_on(ridge, 20000, 4), goal, silent), unpruned(problem_on(ridge, 20000, 4), goal, silent);
  fitter.refine(std::array{1, 1});
  unpruned.refine();
  EXPECT_LE(largest_residual(fitter), 0.02);
  EXPECT_LT(fitter.control_points(), unpruned.control_points());
  const Surface& surface = fitter.surfaces()[0];
  EXPECT_LE(surface.v.count(), 7);
  const std::vector<double> breaks = breakpoints(surface.u);
  EXPECT_GT(2 * std::ranges::count_if(breaks, [](double u) { return std::abs(u - 0.3) < 0.13; }), breaks.size());
}

TEST(Fitter, VectorAndPortableCodeAgree) {
  for (const int degree : {3, 5}) {
    std::vector<Surface> fits;
    for (const bool portable : {false, true}) {
      const bool enabled = std::exchange(vector_code_enabled, vector_code_enabled && !portable);
      fits.push_back(Fitter(problem_on(shapes::sheet, 3000, 5, {}, degree), {.tolerance = 0.1}, silent).surfaces()[0]);
      vector_code_enabled = enabled;
    }
    for (std::size_t i = 0; i < fits[0].points.size(); ++i)
      EXPECT_LT((fits[0].points[i] - fits[1].points[i]).norm(), 1e-6);
  }
}

TEST(Fitter, ResizesToTheExactNet) {
  Fitter fitter(problem_on(shapes::sheet, 3000, 2), {.tolerance = 0.1}, silent);
  fitter.resize({13, 5});
  EXPECT_EQ(std::pair(fitter.surfaces()[0].u.count(), fitter.surfaces()[0].v.count()), std::pair(16, 8));
}

TEST(Fitter, ATubeIsAsSmoothAtItsSeamAsAnywhere) {
  Fitter fitter(problem_on(shapes::vase, 5000, 8, {}, 3, true), {.tolerance = 0.01}, silent);
  fitter.refine();
  EXPECT_TRUE(fitter.meets_goal());
  for (int order = 0; order <= 2; ++order)
    EXPECT_LT(
        (evaluate(fitter.surfaces()[0], {0, 0.4}, order) - evaluate(fitter.surfaces()[0], {1, 0.4}, order)).norm(),
        1e-8);
}

}  // namespace
}  // namespace nurbify
