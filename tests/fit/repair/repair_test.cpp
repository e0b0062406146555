// Finding folds, crossings and strays, and mending them.
#include <gtest/gtest.h>

#include "core/random.h"
#include "fit/patch_network.h"
#include "fit/problems.h"
#include "spline/knots.h"
#include "support/models.h"

namespace nurbify {
namespace {

Defects defects_of(const Fitter& fitter) {
  const Model model{{{fitter.surfaces()[0]}}};
  Defects defects{find_folds(to_brep(model))};
  if (defects.empty()) defects.crossings = find_crossings(to_brep(model), 0.01);
  return defects;
}

// The number of repairs that it takes.
int repair(Fitter& fitter) {
  int count = 0;
  for (Defects defects; count < 20 && !(defects = defects_of(fitter)).empty(); ++count) fitter.repair(defects);
  return count;
}

double bump(double u, double v, double width) { return std::exp(-(square(u - 0.5) + square(v - 0.5)) / square(width)); }

// A sheet bent back on itself, its two halves 3 apart except for a dent in the upper one.
shapes::Shape hairpin(double dent) {
  return [dent](double u, double v) {
    return Vec3(100 * std::hypot(u - 0.5, 0.03), 60 * v,
                1.5 * std::tanh(15 * (u - 0.5)) - dent * bump(u - 0.32, v, 0.12));
  };
}

TEST(Defects, FindsAFoldACrossingAndABulge) {
  const Knots knots = uniform_knots(3, 12);
  const auto model_of = [&](const shapes::Shape& shape) {
    return Model{{{models::surface_near(shape, knots, knots)}}};
  };
  const Model sound = model_of(shapes::sheet);
  EXPECT_TRUE(find_folds(to_brep(sound)).empty());
  EXPECT_TRUE(find_crossings(to_brep(sound), 0.05).empty());
  EXPECT_FALSE(
      find_folds(to_brep(model_of([](double u, double v) { return Vec3(100 * square(u - 0.5), 60 * v, 0); }))).empty());
  const Model looped = model_of(
      [](double u, double v) { return Vec3(30 * std::sin(8 * u - 4) - 40 * u, 60 * v, 30 * std::cos(8 * u - 4)); });
  EXPECT_TRUE(find_folds(to_brep(looped)).empty());
  EXPECT_FALSE(find_crossings(to_brep(looped), 0.05).empty());

  const Scan mesh = shapes::mesh(shapes::sheet, {});
  Surface bulging = sound.faces[0].surface;
  EXPECT_EQ(find_strays({bulging}, {}, mesh, 1).area_share, 0);
  bulging.point(7, 7).z() += 20;
  EXPECT_NEAR(find_strays({bulging}, {}, mesh, 1).area_share, 0.05, 0.03);
}

TEST(Defects, FindsAWedgeThatTurnsInsideOutAlongItsCrease) {
  const Knots knots = uniform_knots(3, 1);
  for (const double last_opening : {2.0, -2.0}) {
    const auto upper = [&](double u, double v) { return Vec3(100 * u, 20 * v, v * std::lerp(2, last_opening, u)); };
    const auto lower = [](double u, double v) { return Vec3(100 * (1 - u), 20 * v, 0); };
    const Model wedge{{{models::surface_near(upper, knots, knots)}, {models::surface_near(lower, knots, knots)}},
                      {{{0, 0}, {1, 0}, true}}};
    EXPECT_EQ(find_crossings(to_brep(wedge), 2).empty(), last_opening > 0);
  }
}

TEST(Defects, SaysWhichWayCrossingSheetsMustMoveWhicheverWayTheyFace) {
  const Knots knots = uniform_knots(3, 24);
  const Model model{{{models::surface_near(hairpin(4), knots, knots)}}};
  for (const Model& either : {model, models::inside_out(model)}) {
    const std::vector<Crossing> crossings = find_crossings(to_brep(either), 0.01);
    ASSERT_FALSE(crossings.empty());
    const Surface& surface = either.faces[0].surface;
    for (const auto& [a, b, apart] : crossings) {
      EXPECT_LT((evaluate(surface, a.uv) - evaluate(surface, b.uv)).norm(), 0.03);
      const auto is_dented = [&](const Place& place) {
        return std::hypot(evaluate(surface, place.uv, 1, 0).z(), evaluate(surface, place.uv, 0, 1).z()) > 1;
      };
      EXPECT_NE(is_dented(a), is_dented(b));
      EXPECT_GT(is_dented(a) ? apart.z() : -apart.z(), 0.9);
    }
  }
}

TEST(Repair, UndoesAPleatWithoutLeavingTheDataOrTouchingTheRest) {
  // Long, skewed cells, which the repair must not try to square.
  const auto pleated = [](double u, double v) {
    return Vec3(100 * (u - 1.4 * (u - 0.5) * bump(u, v, 0.12)) + 150 * v, 60 * v, 0);
  };
  Fitter fitter(problem_on(pleated, 8000, 20), {.tolerance = 0.1}, silent);
  ASSERT_FALSE(defects_of(fitter).folds.empty());
  const Surface before = fitter.surfaces()[0];
  EXPECT_LE(repair(fitter), 4);
  EXPECT_LT(largest_residual(fitter), 0.1);
  const Surface& after = fitter.surfaces()[0];
  for (int j = 0; j < after.v.count(); ++j) EXPECT_EQ(after.point(1, j), before.point(1, j));
}

TEST(Repair, UndoesAPleatInAPinnedBorder) {
  const ExactSurface floor;
  for (const double lift : {0.3, 1.0}) {
    const auto pleated = [&](double u, double v) {
      const double near = bump(u, v + 0.5, 0.1);
      return Vec3(100 * (u - 1.2 * (u - 0.5) * near), 60 * v, lift * near * (1 + (u - 0.5) / 0.1));
    };
    Fitter fitter(problem_on(pleated, 8000, 20), {.tolerance = 0.1}, silent);
    fitter.pin({[&](const Vec3&, const Vec3&) { return &floor; }, 0.0015, radians(0.5)});
    ASSERT_FALSE(defects_of(fitter).empty());
    EXPECT_LT(repair(fitter), 20);
    ASSERT_FALSE(fitter.pin_misfits().empty());
    for (const PinMisfit& misfit : fitter.pin_misfits()) EXPECT_LT(misfit.gap, 0.01);
  }
}

TEST(Repair, RoundsAKnifeEdgeWithinTheTolerance) {
  const auto ridge = [](double u, double v) {
    const double x = 400 * std::pow(u - 0.5, 3);
    return Vec3(x, 60 * v, -2 * std::abs(x));
  };
  Fitter fitter(problem_on(ridge, 8000, 12), {.tolerance = 0.8}, silent);
  ASSERT_FALSE(defects_of(fitter).folds.empty());
  EXPECT_LT(repair(fitter), 20);
  EXPECT_LT(largest_residual(fitter), 0.8);
}

TEST(Repair, PartsSheetsThatCrossByLittleMoreThanTheyMust) {
  Fitter fitter(problem_on(hairpin(3.4), 12000, 24), {.tolerance = 0.4}, silent);
  ASSERT_FALSE(defects_of(fitter).crossings.empty());
  EXPECT_LE(repair(fitter), 4);
  EXPECT_LT(largest_residual(fitter), 0.5);
}

// Two faces that meet along a ridge. Half way along it they are pinched together, by `pinch` of their opening.
FitProblem roof(double pinch) {
  std::vector<Sample> samples;
  for (int i = 0; i < 4000; ++i) {
    const Place place{i % 2, {random_unit(i, 1), random_unit(i, 2)}};
    const double u = place.uv.x(), v = place.uv.y(), side = place.face == 0 ? 1 : -1;
    const double opening = 1 - pinch * std::exp(-square((u - 0.5) / 0.15) - v / 0.15);
    samples.push_back({{side * 100 * (u - 0.5), side * 10 * v * opening, -10 * v}, place});
  }
  PatchNetwork network{{{100, 14}, {100, 14}}, {{{0, 0}, {1, 0}, true}}};
  network.nodes = find_nodes(network.size(), network.seams, samples);
  FitProblem problem = problem_on(network);
  problem.samples = std::move(samples);
  problem.breaks.assign(2, {even_breaks(10), even_breaks(8)});
  return problem;
}

TEST(Repair, OpensAFinBesideACrease) {
  EXPECT_TRUE(Fitter(roof(0), {.tolerance = 0.5}, silent).curls().empty());
  Fitter fitter(roof(1), {.tolerance = 0.5}, silent);
  ASSERT_FALSE(fitter.curls().empty());
  for (int round = 0; round < 12 && !fitter.curls().empty(); ++round) fitter.bound_bends(fitter.curls(), 0.7, round);
  const auto normal = [&](int face) { return SurfaceEvaluator(fitter.surfaces()[face]).tangents({0.5, 0}).normal(); };
  EXPECT_LT(angle_between(normal(0), normal(1)), radians(126));
  EXPECT_LT(largest_residual(fitter), 0.5);
}

TEST(Repair, PullsOutARidgeThatHasTurnedInsideOut) {
  const auto looped = [](double u, double v) {
    return Vec3(100 * (u - 1.6 * (u - 0.5) * bump(u, v, 0.1)), 60 * v, 4 * bump(u, v, 0.1));
  };
  Fitter fitter(problem_on(looped, 8000, 20), {.tolerance = 0.1}, silent);
  ASSERT_FALSE(defects_of(fitter).empty());
  EXPECT_LT(repair(fitter), 20);
  EXPECT_LT(fitter.miss_share(), 0.1);
}

TEST(Repair, RefiningWithCareReachesTheToleranceAndKeepsDistantPartsInPlace) {
  const auto bossed = [](double u, double v) { return Vec3(100 * u, 60 * v, 5 * bump(u, v, 0.05)); };
  Fitter fitter(problem_on(bossed, 8000, 14), {.tolerance = 0.02}, silent);
  ASSERT_FALSE(fitter.meets_tolerance());
  const Vec3 corner = evaluate(fitter.surfaces()[0], {0.02, 0.02});
  fitter.refine_with_care();
  EXPECT_TRUE(fitter.meets_tolerance());
  EXPECT_TRUE(defects_of(fitter).empty());
  EXPECT_LT((evaluate(fitter.surfaces()[0], {0.02, 0.02}) - corner).norm(), 1e-6);
}

}  // namespace
}  // namespace nurbify
