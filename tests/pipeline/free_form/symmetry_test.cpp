#include "pipeline/free_form/joins.h"
#include "support/solids.h"

namespace nurbify {
namespace {

// It is its own image in x = 0, and in no other plane.
Vec3 bonnet(double u, double v) {
  const double x = 100 * u - 50, y = 70 * v;
  return {x * (1 - 0.2 * v), y, 6 * std::cos(x / 25) + 4 * std::sin(y / 18)};
}

// So is this.
Scan pear() {
  Scan mesh = shapes::sphere(20, 5);
  for (Vec3& point : mesh.points)
    point = {point.x() * (1.2 + point.y() / 70), 1.5 * point.y() + square(point.z()) / 50, point.z() + point.y() / 5};
  return mesh;
}

void expect_own_image(const FitResult& result, const Eigen::Affine3d& pose) {
  ASSERT_TRUE(result.symmetry_plane);
  const auto [normal, offset] = *result.symmetry_plane;
  EXPECT_LT(normal.cross(pose.linear().col(0)).norm(), 2e-3);
  EXPECT_NEAR(normal.dot(pose.translation()), offset, 0.05);
  Scan image{tessellate(result.model, result.tolerance).points};
  for (Vec3& point : image.points) point -= 2 * (normal.dot(point) - offset) * normal;
  EXPECT_LT(compare(image, result.model, {.tolerance = Length{1e-4}}).deviation.rms, 1e-5 * result.diagonal);
}

TEST(Symmetry, ASolidInAnyPoseIsItsOwnImageAndSmoothAcrossThePlane) {
  const Eigen::Affine3d pose = shapes::random_motion(4);
  const FitResult result = fit(shapes::transformed(shapes::noisy(pear(), 0.01), pose), {.symmetry = Symmetry()});
  EXPECT_TRUE(result.tolerance_met);
  expect_own_image(result, pose);
  expect_smooth_solid(result, 2);
}

TEST(Symmetry, AGapOnOneSideIsFilledFromTheOther) {
  const Eigen::Affine3d pose = shapes::random_motion(5);
  const auto is_seen = [](double u, double v) { return std::hypot(u - 0.25, v - 0.5) > 0.15; };
  const Scan scan = shapes::transformed(shapes::noisy(shapes::cloud(bonnet, 20000, is_seen), 0.02), pose);
  const FitResult result = fit(scan, {.symmetry = Symmetry()});
  EXPECT_EQ(result.points, scan.points.size());
  expect_own_image(result, pose);
  const Scan unseen = shapes::transformed(shapes::cloud(bonnet, 300, std::not_fn(is_seen)), pose);
  EXPECT_LT(compare(unseen, result.model).deviation.max, 0.03);
}

TEST(Symmetry, AScanWithoutAPlaneGetsAWarningAndAnOrdinaryFit) {
  const Scan scan = shapes::cloud(shapes::panel, 8000);
  const FitResult result = fit(scan, {.symmetry = Symmetry()});
  EXPECT_FALSE(result.symmetry_plane);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("no mirror plane")));
  EXPECT_EQ(result.deviation.rms, fit(scan).deviation.rms);
}

Scan bonnet_with_boss(double radius) {
  const auto with_boss = [&](double u, double v) {
    return Vec3(bonnet(u, v) + Vec3(0, 0, 1.5 * std::exp(-(square(u - 0.25) + square(v - 0.3)) / square(radius))));
  };
  return shapes::cloud(with_boss, 20000);
}

TEST(Symmetry, ABossOnOneSideLeavesNoPlane) {
  const FitResult result = fit(bonnet_with_boss(0.055), {.symmetry = Symmetry()});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("no mirror plane")));
}

TEST(Symmetry, AFoundPlaneGivesWayToAnOrdinaryFitIfOnlyThatMeetsTheTolerance) {
  FitOptions options{.shape = Shape::patch, .symmetry = Symmetry()};
  options.outliers_pct = 0.1;
  const FitResult result = fit(bonnet_with_boss(0.03), options);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_FALSE(result.symmetry_plane);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("a symmetric model kept only")));
}

TEST(Symmetry, AGivenPlaneIsKeptAndTheDeviationIsOfTheScanAsItIs) {
  Scan scan = shapes::cloud(bonnet, 10000);
  for (Vec3& point : scan.points) point.z() += point.x() / 100;
  const FitResult result = fit(scan, {.symmetry = Symmetry{MirrorPlane()}});
  expect_own_image(result, Eigen::Affine3d::Identity());
  EXPECT_FALSE(result.tolerance_met);
  EXPECT_NEAR(result.deviation.max, 0.5, 1.5 * result.tolerance);
}

TEST(Symmetry, AligningMakesThePlaneACoordinatePlane) {
  const Scan scan = shapes::transformed(shapes::cloud(bonnet, 10000), shapes::random_motion(6));
  const FitResult result = fit(scan, {.align = true, .symmetry = Symmetry()});
  ASSERT_TRUE(result.symmetry_plane && result.transform);
  const auto [normal, offset] = *result.symmetry_plane;
  const Eigen::Isometry3d motion(Eigen::Matrix4d(*result.transform));
  const Vec3 turned = motion.linear() * normal;
  EXPECT_NEAR(turned.cwiseAbs().maxCoeff(), 1, 1e-12);
  EXPECT_NEAR(turned.dot(motion * Vec3(offset * normal)), 0, 1e-8);
}

}  // namespace
}  // namespace nurbify
