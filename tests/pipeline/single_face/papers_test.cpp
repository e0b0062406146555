// The parts of the papers' methods that only a whole fit shows.
#include "param/base_surfaces.h"
#include "param/convex_border.h"
#include "pipeline/checks.h"
#include "spline/change_basis.h"
#include "support/models.h"
#include "support/random_samples.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

TEST(FillFirst, AHoleIsFilledBeforeOneSurfaceIsFitted) {
  const auto cap = [](double u, double v) {
    const double x = 100 * u - 50, y = 80 * v - 40;
    return Vec3(x, y, 20 * std::cos(x / 30) * std::cos(y / 30));
  };
  const auto in_hole = [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) < 0.18; };
  const auto keep = std::not_fn(in_hole);
  const Scan truth = shapes::cloud(cap, 5000, in_hole);
  for (const Scan& scan : {shapes::mesh(cap, {80, 80}, keep), shapes::cloud(cap, 8000, keep)}) {
    // Tension alone would span the hole almost flat, 2 below the crown.
    const FitResult result =
        fit(scan, {.holes = Holes::fill, .control_points = {{20, 20}}, .fairing = Fairing::tension});
    EXPECT_THAT(result.cleaning, testing::ElementsAre("filled 1 hole by an advancing front"));
    EXPECT_LE(result.points_used, scan.points.size());
    EXPECT_EQ(result.model.faces[0].loops.size(), 1);
    EXPECT_LT(true_deviation(result.model, truth).rms, 0.4);
  }
}

TEST(PolygonBorder, KeepsTheLengthsOfTheSidesAndTheAnglesOfAFlatOutline) {
  const std::vector<Vec3> corners{{0, 0, 0}, {9, 0, 0}, {9, 3, 0}, {6, 6, 0}, {0, 6, 0}};
  std::vector<Vec3> outline;
  for (int i = 0; i < 100; ++i)
    outline.emplace_back(corners[i / 20] + (corners[(i / 20 + 1) % 5] - corners[i / 20]) * (i % 20) / 20);
  const std::vector<Vec2> border = polygon_border(outline, {0, 20, 40, 60, 80});
  for (int i = 0; i < 100; ++i)
    ASSERT_NEAR((border[i] - border[(i + 37) % 100]).norm(), (outline[i] - outline[(i + 37) % 100]).norm(), 1e-9);
}

TEST(PolygonBorder, FiveCornersGiveAPolygonThatIsCompletedToFourSides) {
  const auto clipped = [](double u, double v) { return u + v < 1.701; };
  const std::vector<Vec3> corners{shapes::sheet(0, 0), shapes::sheet(1, 0), shapes::sheet(1, 0.7),
                                  shapes::sheet(0.7, 1), shapes::sheet(0, 1)};
  for (const Scan& scan :
       {shapes::mesh(shapes::sheet, {80, 80}, clipped), shapes::cloud(shapes::sheet, 12000, clipped)}) {
    const FitResult trimmed = fit(scan, {.corners = corners});
    EXPECT_TRUE(trimmed.tolerance_met);
    EXPECT_GT(true_deviation(trimmed.model, {{shapes::sheet(0.97, 0.97)}}).max, 8);
    const FitResult whole = fit(scan, {.corners = corners, .untrimmed = true});
    EXPECT_TRUE(whole.tolerance_met && whole.model.faces[0].loops.empty());
    EXPECT_LT(true_deviation(whole.model, {{shapes::sheet(0.95, 0.95)}}).max, 2);
  }
  expect_refusal(shapes::mesh(shapes::sheet, {}), {.parameterization = Parameterization::coons, .corners = corners},
                 "four");
}

TEST(DomainCompletion, FillsFourGivenSidesOrSaysThatTheyAreFull) {
  const auto crown = [](double u, double v) { return Vec3(100 * u, 60 * v, 20 * std::sin(pi * u) * std::sin(pi * v)); };
  const auto in_gap = [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) < 0.2; };
  FitOptions options{.control_points = {{16, 16}}, .fairing = Fairing::tension, .boundary = models::side_curves(crown)};
  const Scan scan = shapes::mesh(crown, {70, 70}, std::not_fn(in_gap)), truth = shapes::cloud(crown, 3000, in_gap);
  const double spanned = true_deviation(fit(scan, options).model, truth).rms;
  options.untrimmed = true;
  const FitResult completed = fit(scan, options);
  EXPECT_TRUE(completed.warnings.empty());
  EXPECT_LT(true_deviation(completed.model, truth).rms, spanned / 2);
  EXPECT_THAT(fit(shapes::mesh(crown, {70, 70}), options).warnings, Contains(HasSubstr("nothing to complete")));
}

TEST(BaseKnots, AreThoseOfTheSidesWhichAreThenHeldExactly) {
  const Surface given = models::surface_near(shapes::panel, knots_from_breaks(3, {0, 0.07, 0.31, 0.33, 0.9, 1}),
                                             knots_from_breaks(3, {0, 0.43, 1}));
  const Sides sides{{{isocurve(given, 0, 0), isocurve(given, 0, 1)}, {isocurve(given, 1, 0), isocurve(given, 1, 1)}}};
  const std::vector<Sample> samples = random_samples([&](double u, double v) { return evaluate(given, {u, v}); }, 2000);
  for (const Surface& base :
       {nurbify::bicubic_coons(sides, samples, net_of_sides(sides)), tensor_base(sides, samples, {9, 6})}) {
    EXPECT_THAT(base.u.values, testing::IsSupersetOf({0.07, 0.31, 0.33, 0.9}));
    EXPECT_LT(side_gap(sides, base), 1e-9);
  }
}

TEST(CrossDerivatives, AreShortenedOnlyWhereTheyAreTooLong) {
  // A steep ridge along half of one side, and a gentle swell along the opposite one.
  const auto shape = [](double u, double v) {
    const double ridge = 900 * std::exp(-square((u - 0.3) / 0.12)), swell = 60 * std::sin(pi * u);
    return Vec3(100 * u, 100 * v, v * (1 - v) * (ridge * square(std::sin(pi * u)) * (1 - v) + swell * v));
  };
  const std::vector<Sample> samples = random_samples(shape, 4000);
  const Surface base = nurbify::bicubic_coons(arrange_sides(models::side_curves(shape), 3, 0.1), samples, {16, 16});
  EXPECT_LT(evaluate(base, {0.3, 0}, 0, 1).norm(), 251);
  EXPECT_NEAR(evaluate(base, {0.7, 1}, 0, 1).z(), -60 * std::sin(0.7 * pi), 6);
}

TEST(FrayedBorder, GetsAFewSmoothCurves) {
  // Every eighth row of a range scan runs on as a wavy whisker.
  Scan scan;
  for (int row = 0; row < 150; ++row)
    for (int column = 0; column < (row % 8 == 0 ? 118 : 90); ++column)
      scan.points.push_back(
          shapes::sheet(column / 120.0, row / 150.0 + (column > 90 ? 0.003 * std::sin(1.3 * column + row) : 0)));
  const FitResult result = fit(scan);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_TRUE(result.warnings.empty());
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_THAT(result.recognised, Contains(HasSubstr("frayed")));
  EXPECT_LT(result.model.faces[0].loops[0].size(), 16);
}

TEST(Regularization, ANetworkCanBeFittedOverGridsOfGeodesics) {
  const Scan ring = shapes::mesh(shapes::torus, {64, 32, true, true});
  const FitResult geodesic = fit(ring, {.regularize = Regularization::geodesic}),
                  relaxed = fit(ring, {.shape = Shape::network});
  EXPECT_EQ(geodesic.bodies[0].shape, Shape::network);
  EXPECT_TRUE(geodesic.tolerance_met);
  EXPECT_NE(geodesic.deviation.rms, relaxed.deviation.rms);
  EXPECT_EQ(exported(geodesic).euler_number(), 0);
}

TEST(Advice, SaysWhereTheMissesGather) {
  const auto spiked = [](double u, double v) {
    return Vec3(100 * u, 60 * v, 3 * std::exp(-(square(100 * u - 70) + square(60 * v - 20)) / 6));
  };
  const FitResult result = fit(shapes::cloud(spiked, 6000), {.outliers_pct = 0.1, .control_points = {{4, 4}}});
  EXPECT_THAT(result.advice, testing::ContainsRegex("misses gather.* of \\((69|7[01])[.0-9]*, (19|2[01])[.0-9]*, "));
}

}  // namespace
}  // namespace nurbify
