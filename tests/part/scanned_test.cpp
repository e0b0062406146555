#include "kernel/random_part.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/scanner.h"
#include "support/turned.h"

namespace nurbify {
namespace {

constexpr Scanner coarse{.spacing = 6e-3};

void expect_bush(const FitResult& result, double accuracy) {
  EXPECT_EQ(types_in(result), (TypeCounts{2, 2, 1, 0, 1}));
  EXPECT_THAT(radii_in(result), testing::Pointwise(testing::DoubleNear(accuracy), {5, 8, 20}));
  for (const Feature& feature : result.features) EXPECT_LT(feature.axis.cross(result.features[0].axis).norm(), 1e-12);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
}

TEST(ScannedPart, ANoisyMeshBecomesItsDrawing) { expect_bush(fit(scanned(bush(360, 30), coarse)), 0.03); }

TEST(ScannedPart, ABareCloudDoesToo) { expect_bush(fit(sampled(bush(360, 30), coarse)), 0.03); }

TEST(ScannedPart, RoundingGivesTheNominalSizesAndListsThem) {
  const FitResult result = fit(scanned(bush(360, 30), coarse), {.round = 0.5});
  expect_bush(result, 1e-9);
  EXPECT_NEAR(exported(result).bounds().sizes().z(), 30, 1e-2);
  const auto bore = std::ranges::find_if(result.roundings,
                                         [](const Rounding& change) { return std::abs(change.nominal - 16) < 1e-9; });
  ASSERT_NE(bore, result.roundings.end());
  EXPECT_EQ(bore->what, "diameter");
  EXPECT_NEAR(bore->measured, 16, 0.03);
}

TEST(ScannedPart, RoundingLeavesWhatTheToleranceForbids) {
  const FitResult result = fit(turned({{0, 0}, {10.3, 0}, {10.3, 8.01}, {0, 8.01}}, 40), {.round = 2});
  EXPECT_NEAR(radii_in(result).at(0), 10.3, 1e-6);
  EXPECT_NEAR(exported(result).volume(), 8 * pi * square(10.3), 1e-3);
  EXPECT_TRUE(result.tolerance_met);
}

TEST(ScannedPart, RoundingSaysIfTheNoiseLeavesItNoRoom) {
  const Scan scan = scanned(bush(360, 30), coarse);
  const FitResult result = fit(scan, {.tolerance = Length{2.6 * fit(scan).noise}, .outliers_pct = 10, .round = 0.5});
  EXPECT_TRUE(result.roundings.empty());
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("noise takes up all of the tolerance")));
}

TEST(ScannedPart, AStepTooLowToFitStillGetsItsRiser) {
  const FitResult result =
      fit(scanned(turned({{0, 0}, {20, 0}, {20, 15}, {19.3, 15}, {19.3, 30}, {0, 30}}, 360), coarse));
  EXPECT_EQ(types_in(result), (TypeCounts{3, 2}));
}

// From the profile's last point, a quarter circle about the centre.
void add_arc(std::vector<Vec2>& profile, const Vec2& centre, double turn) {
  const Vec2 spoke = profile.back() - centre;
  for (int k = 1; k <= 12; ++k) profile.emplace_back(centre + Eigen::Rotation2Dd(turn * k / 12) * spoke);
}

void expect_drawing_of_random_part(int seed, bool is_cloud, const std::string& recipe) {
  RandomPart part = random_part(seed, true);
  ASSERT_TRUE(part.recipe.starts_with(recipe));
  const Scanner scanner{.spacing = 3e-3, .seed = static_cast<unsigned>(seed)};
  part.mesh = is_cloud ? sampled(part.mesh, scanner) : scanned(part.mesh, scanner);
  const FitResult result = fit(part.mesh);
  EXPECT_EQ(result.bodies.size(), 1);
  EXPECT_EQ(shortfall(part, result), "");
}

TEST(ScannedPart, NarrowFlatChamfersAreNoCones) { expect_drawing_of_random_part(1176, false, "extrusion, chamfer"); }

TEST(ScannedPart, AChamferRunsOnRoundItsRoundedCorners) {
  expect_drawing_of_random_part(1033, true, "extrusion, chamfer");
}

TEST(ScannedPart, ACloudWithFlatsIsMeshedFinelyEnoughForItsNarrowFaces) {
  expect_drawing_of_random_part(2081, true, "revolution, fillet, fillet, hole");
}

TEST(ScannedPart, TheFlakesOfAKnifeEdgeAreNoBodies) {
  expect_drawing_of_random_part(1196, false, "extrusion, boss, pocket, cross bore");
}

TEST(ScannedPart, ASmallChamferIsNoFilletAndASmallFilletNoChamfer) {
  std::vector<Vec2> profile{{0, 0}, {19.3, 0}, {20, 0.7}, {20, 28.8}};
  add_arc(profile, {18.8, 28.8}, pi / 2);
  profile.emplace_back(0, 30);
  const FitResult result = fit(scanned(turned(profile, 360), coarse));
  ASSERT_EQ(types_in(result), (TypeCounts{2, 1, 1, 0, 1}));
  EXPECT_NEAR(std::ranges::find(result.features, SurfaceType::cone, &Feature::type)->half_angle, 45, 3);
  EXPECT_NEAR(radii_in(result)[0], 1.2, 0.05);
}

TEST(ScannedPart, ACounterboreOfUnderThreeSpacingsKeepsItsFloorAndItsWall) {
  const FitResult result =
      fit(scanned(turned({{6, 0}, {20, 0}, {20, 30}, {7, 30}, {7, 29}, {6, 29}, {6, 0}}, 360), coarse));
  EXPECT_EQ(types_in(result), (TypeCounts{3, 3}));
  EXPECT_THAT(radii_in(result), testing::Pointwise(testing::DoubleNear(0.05), {6, 7, 20}));
}

TEST(ScannedPart, ALowWallIsToldFromTheFilletAtItsFoot) {
  std::vector<Vec2> profile{{0, 0}, {20, 0}, {20, 28}, {11, 28}};
  add_arc(profile, {11, 29}, -pi / 2);
  profile.insert(profile.end(), {{10, 30}, {0, 30}});
  const FitResult result = fit(scanned(turned(profile, 360), coarse));
  EXPECT_EQ(types_in(result), (TypeCounts{3, 2, 0, 0, 1}));
  EXPECT_THAT(radii_in(result), testing::Pointwise(testing::DoubleNear(0.1), {1, 10, 20}));
}

TEST(ScannedPart, ADraftOfHalfADegreeIsACone) {
  const FitResult result =
      fit(scanned(turned({{0, 0}, {20, 0}, {20 - 30 * std::tan(radians(0.5)), 30}, {0, 30}}, 360), coarse));
  ASSERT_EQ(types_in(result), (TypeCounts{2, 0, 1}));
  EXPECT_NEAR(std::ranges::find(result.features, SurfaceType::cone, &Feature::type)->half_angle, 0.5, 0.02);
}

TEST(ScannedPart, ASlightWarpLeavesPlanesPlanes) {
  const FitResult result =
      fit(scanned(turned({{0, 0}, {40, 0}, {40, 10}, {0, 10}}, 4), {.spacing = 6e-3, .warp = 8e-4}));
  EXPECT_EQ(types_in(result), (TypeCounts{6}));
}

TEST(ScannedPart, AnOpenRingIsOneCylinder) {
  const FitResult result = fit(sampled(turned({{20, 0}, {20, 12}}, 360), {}));
  EXPECT_EQ(types_in(result), (TypeCounts{0, 1}));
  EXPECT_TRUE(result.tolerance_met);
}

TEST(ScannedPart, ASmoothShapeGetsNoExactFace) {
  EXPECT_EQ(fit(shapes::noisy(shapes::egg(5), 0.01)).analytic_area_pct, 0);
}

}  // namespace
}  // namespace nurbify
