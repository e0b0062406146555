// Scans that fit() must clean by itself.
#include "mesh/topology.h"
#include "pipeline/body/bodies.h"
#include "pipeline/checks.h"
#include "support/parts.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

const Length loose{0.5};

// No exact surface fits it.
Vec3 oval_ring(double u, double v) { return shapes::torus(u, v).cwiseProduct(Vec3(1, 0.9, 1.1)); }

TEST(Dirty, ANoisyCloudOfAWholeObjectBecomesASolid) {
  Scan cloud = shapes::noisy(shapes::cloud(oval_ring, 12000), 0.1);
  for (int i = 0; i < 30; ++i) cloud.points.emplace_back(7 * i - 100, 60 * std::sin(i), 40 + 20 * (i % 3));
  const FitResult result = fit(cloud, {.tolerance = loose});
  EXPECT_TRUE(result.tolerance_met);
  ASSERT_EQ(result.bodies.size(), 1);
  EXPECT_TRUE(result.bodies[0].closed);
  EXPECT_THAT(result.cleaning, Contains(HasSubstr("outliers")));
  // Outliers and noise are still measured, and the points that shaped the surface are the scan's own.
  EXPECT_GT(result.deviation.max, 30);
  EXPECT_NEAR(result.points_used, 12000, 30);
  EXPECT_GT(result.parametric_mean, 0.07);
}

TEST(Dirty, DropOutsAreFilledUnlessKept) {
  const Scan holed = shapes::mesh(oval_ring, {90, 40, true, true},
                                  [](double u, double v) { return std::hypot(3 * (u - 0.5), v - 0.5) > 0.08; });
  const FitResult filled = fit(holed, {.tolerance = loose});
  EXPECT_TRUE(filled.bodies[0].closed);
  EXPECT_THAT(filled.cleaning, Contains(HasSubstr("filled 1 hole")));
  EXPECT_LE(filled.points_used, holed.points.size());
  const FitResult kept = fit(holed, {.tolerance = loose, .holes = Holes::keep});
  EXPECT_FALSE(kept.bodies[0].closed);
  EXPECT_THAT(kept.cleaning, testing::IsEmpty());
}

TEST(Dirty, ANonManifoldMeshIsRepaired) {
  Scan mesh = shapes::mesh(shapes::sheet, {60, 60});
  const Triangle base = mesh.triangles[3060];
  mesh.triangles.push_back({base[0], base[1], static_cast<int>(mesh.points.size())});
  mesh.points.emplace_back(mesh.points[base[0]] + Vec3(0, 0, 2));
  const FitResult result = fit(mesh);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(result.model.faces.size(), 1);
  EXPECT_THAT(result.cleaning, Contains(HasSubstr("non-manifold")));
  EXPECT_GT(result.deviation.max, 1);
}

TEST(Dirty, ChippedEdgesAreRoundedAndThatIsSaid) {
  const Scan mesh = shapes::chipped_block();
  const FitResult result = fit(mesh, {.tolerance = Length{0.3}, .shape = Shape::network});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("too ragged")));

  const Scan pair = shapes::joined(mesh, shapes::transformed(mesh, Eigen::Affine3d(Eigen::Translation3d(0, 0, 60))));
  EXPECT_THAT(fit(pair, {.tolerance = Length{0.3}, .shape = Shape::network}).warnings,
              Contains(HasSubstr("for 2 bodies, the layout with creases")).Times(1));
}

TEST(Dirty, BumpsWithinTheToleranceCostFewPatches) {
  const FitResult result = fit(shapes::bumpy_ball(), {.tolerance = Length{5}, .shape = Shape::network});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LT(result.model.faces.size(), 80);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("too bumpy")));
}

TEST(Dirty, NeedlesAndAnEmptyPillowStillGiveOneValidSolid) {
  Scan mesh = shapes::sphere(50, 4);
  for (int v = 100; v < mesh.points.size(); v += 200)
    mesh.points[v] += 15 * mesh.points[v].unitOrthogonal() + 0.1 * mesh.points[v];
  const Scan pillow =
      shapes::transformed(shapes::block({5, 5, 0.01}, 4), Eigen::Affine3d(Eigen::Translation3d(0, 0, 70)));
  const FitResult result = fit(shapes::joined(mesh, pillow), {.tolerance = loose, .outliers_pct = 10});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(result.bodies.size(), 1);
  EXPECT_THAT(result.cleaning, Contains(HasSubstr("1 tiny loose fragment")));
  EXPECT_TRUE(find_folds(to_brep(result.model)).empty());
  EXPECT_TRUE(exported(result).valid());
}

TEST(Dirty, ASpikeCanBeSmoothedOverWhileItsPointsAreStillMeasured) {
  Body body{shapes::sphere(50, 4)};
  body.scan.points[300] *= 1.3;
  const std::vector<Vec3> points = body.scan.points;
  Tally tally;
  smooth_over(body, {points[300]}, 1, tally);
  EXPECT_TRUE(is_closed(body.scan));
  for (const Vec3& point : body.scan.points) EXPECT_NEAR(point.norm(), 50, 0.5);
  EXPECT_TRUE(std::ranges::equal(body.measured(), points));
  EXPECT_THAT(tally.sentences(), Contains(HasSubstr("smoothed over 1 vertex")));
}

TEST(Dirty, BodiesThatPassThroughEachOtherAreReported) {
  const Scan ball = shapes::sphere(50, 3);
  for (const double apart : {80, 120}) {
    const Scan other = shapes::transformed(ball, Eigen::Affine3d(Eigen::Translation3d(apart, 0, 0)));
    const FitResult result = fit(shapes::joined(ball, other), {.tolerance = Length{1}});
    EXPECT_EQ(testing::Value(result.warnings, Contains(HasSubstr("through each other (1 pair)"))), apart < 100);
  }
}

TEST(Dirty, AFrayedBorderCostsFewPatches) {
  const auto teeth = [](double u, double v) { return v < 0.9 || static_cast<int>(120 * u) % 3 != 1; };
  const FitResult frayed = fit(shapes::mesh(shapes::sheet, {120, 60}, teeth), {.shape = Shape::network});
  const FitResult whole = fit(shapes::mesh(shapes::sheet, {120, 60}), {.shape = Shape::network});
  EXPECT_TRUE(frayed.tolerance_met);
  EXPECT_THAT(frayed.cleaning, testing::Contains(testing::HasSubstr("1 frayed border")));
  EXPECT_LT(frayed.model.faces.size(), 2 * whole.model.faces.size());
}

TEST(Dirty, AnOpenCloudStaysOpenAsANetwork) {
  const FitResult result = fit(shapes::cloud(shapes::sheet, 5000), {.tolerance = loose, .shape = Shape::network});
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(result.bodies[0].shape, Shape::network);
  EXPECT_FALSE(result.bodies[0].closed);
}

}  // namespace
}  // namespace nurbify
