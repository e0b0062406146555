#include "core/polyline.h"
#include "part/patches/patch_domain.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/scanner.h"
#include "support/turned.h"

namespace nurbify {
namespace {

TEST(Patches, TheOutlineOfABentStripIsConvexAndAsLong) {
  constexpr int steps = 40;
  std::vector<Vec3> polygon;
  std::vector<double> corners;
  for (int i = 0; i < 2 * steps; ++i) {
    const double angle = 2.0 * (i < steps ? i : 2 * steps - 1 - i) / steps, radius = i < steps ? 1.1 : 1;
    polygon.emplace_back(radius * std::cos(angle), radius * std::sin(angle), 0.2 * angle);
    corners.push_back((i + 1) % steps < 2 ? pi / 2 : 0);
  }
  std::vector<Vec2> outline = convex_outline(polygon, corners, 0.2);
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const Vec2 &a = outline[i], &b = outline[(i + 1) % outline.size()], &c = outline[(i + 2) % outline.size()];
    EXPECT_GT(signed_angle(b - a, c - b), corners[(i + 1) % outline.size()] > 0 ? 1.2 : -0.1) << i;
  }
  EXPECT_NEAR(distances_along(outline).back() / distances_along(polygon).back(), 1, 0.05);
}

// Too few points to count as misses, but a hundredth of the diagonal deep.
TEST(Patches, ADentInAnEdgeIsPatchedAndCostsNoFace) {
  Scan scan = scanned(turned({{0, 0}, {20, 0}, {20, 30}, {0, 30}}, 360), {.spacing = 6e-3});
  const Vec3 spot(20, 0, 30);
  for (Vec3& point : scan.points) point -= 0.5 * std::exp(-(point - spot).squaredNorm() / 3) * Vec3(1, 0, 1);
  const FitResult result = fit(scan);
  double large_area = 0;
  for (const Feature& feature : result.features) large_area += feature.area > 1000 ? feature.area : 0;
  EXPECT_NEAR(large_area / (2000 * pi), 0.995, 0.005);
  EXPECT_GT(result.model.faces.size(), result.features.size());
  EXPECT_LE(result.model.faces.size(), 8);
  EXPECT_LT(result.deviation.max, 0.25);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("spline patch")));
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_LT(model.edge_tolerance(), 0.05 * result.tolerance);
  EXPECT_TRUE(model.cut_with_box({Vec3(-30, 0.2, -5), Vec3(30, 30, 40)}).valid);
}

// A rod of radius 8 that is straight for 25, turns a right angle at a radius of 40, and is straight again.
Scan bent_rod() {
  constexpr int steps = 90;
  constexpr double bend = 20 * pi;
  std::vector<Vec2> profile{{0, -25}, {8, -25}};
  for (int i = 0; i <= steps; ++i) profile.emplace_back(8, bend * i / steps);
  profile.insert(profile.end(), {{8, bend + 25}, {0, bend + 25}});
  Scan rod = turned(profile, 120);
  for (Vec3& point : rod.points) {
    const double angle = std::clamp(point.z(), 0.0, bend) / 40, beyond = point.z() - 40 * angle;
    const Vec3 outward(std::cos(angle), 0, std::sin(angle)), ahead(-std::sin(angle), 0, std::cos(angle));
    point = (40 + point.x()) * outward + beyond * ahead + Vec3(0, point.y(), 0);
  }
  return rod;
}

// The bend and its two straights run into each other as gently as the scraps of a free form do.
TEST(Patches, ADentInABentRodLeavesItsBendExact) {
  Scan scan = scanned(bent_rod(), {.spacing = 4e-3});
  const Vec3 spot(48, 0, -25);
  for (Vec3& point : scan.points) point -= 0.7 * std::exp(-(point - spot).squaredNorm() / 3) * Vec3(1, 0, -1);
  const FitResult result = fit(scan);
  ASSERT_THAT(result.warnings, testing::Contains(testing::HasSubstr("spline patch")));
  const auto bend = std::ranges::max_element(result.features, {}, &Feature::area);
  ASSERT_NE(bend, result.features.end());
  EXPECT_EQ(bend->type, SurfaceType::torus);
  EXPECT_NEAR(bend->radius, 40, 0.05);
  EXPECT_NEAR(bend->minor_radius, 8, 0.02);
}

}  // namespace
}  // namespace nurbify
