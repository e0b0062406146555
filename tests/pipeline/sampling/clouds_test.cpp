// Clouds and meshes whose sampling must be told from their shape.
#include <random>

#include "core/random.h"
#include "pipeline/checks.h"
#include "scan/sampling/two_sides.h"
#include "support/true_deviation.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

// In no order. An open section has a point at each end.
Scan sections_of(const shapes::Shape& shape, const std::vector<double>& stations, int count, bool closed) {
  Scan scan;
  for (const double v : stations)
    for (int i = 0; i < count; ++i) scan.points.push_back(shape(1.0 * i / (count - !closed), v));
  std::shuffle(scan.points.begin(), scan.points.end(), std::mt19937(5));
  return scan;
}

// Cambered, tapered, swept and twisted, with a sharp trailing edge at u = 0.
Vec3 cambered_wing(double u, double v) {
  const double x = (1 + std::cos(2 * pi * u)) / 2, chord = 100 - 45 * v;
  const double half =
      0.5 * (0.2969 * std::sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * x * x * x - 0.1036 * x * x * x * x);
  const Vec2 profile = Eigen::Rotation2Dd(0.1 * v) * Vec2(x, 0.2 * x * (1 - x) + (u < 0.5 ? half : -half));
  return {chord * profile.x() + 30 * v * v, chord * profile.y(), 220 * v};
}

TEST(Sections, AWingInAnyPoseAndOrderIsOneLoftWithASharpTrailingEdge) {
  const Eigen::Affine3d pose = shapes::random_motion(7, 0.01);
  const FitResult result =
      fit(shapes::transformed(sections_of(cambered_wing, {0, 0.15, 0.4, 0.7, 1}, 100, true), pose));
  EXPECT_THAT(result.recognised, Contains("5 closed sections"));
  EXPECT_EQ(result.bodies[0].shape, Shape::loft);
  EXPECT_TRUE(result.tolerance_met);
  ASSERT_EQ(result.model.seams.size(), 1);
  EXPECT_TRUE(result.model.seams[0].crease);
  const Surface& skin = result.model.faces[0].surface;
  const Vec3 edge = pose.inverse() * evaluate(skin, {0, 0.5});
  EXPECT_LT((edge - cambered_wing(0, edge.z() / 220)).norm(), 0.1);
  EXPECT_LT(true_deviation(result.model, shapes::transformed(shapes::cloud(cambered_wing, 2000), pose)).rms / 0.01,
            0.05);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.open_edges(), 2);
}

TEST(Sections, AnOpenHullKeepsItsKeel) {
  const auto hull = [](double u, double v) {
    const double s = 2 * u - 1, beam = 20 + 15 * std::sin(3 * v);
    return Vec3(beam * std::sin(1.4 * s), 14 * std::abs(s) + 16 * s * s + 5 * v * v, 200 * v);
  };
  const FitResult result = fit(sections_of(hull, {0, 0.15, 0.3, 0.45, 0.6, 0.8, 1}, 60, false));
  EXPECT_THAT(result.recognised, Contains("7 open sections"));
  EXPECT_EQ(result.model.faces.size(), 2);
  EXPECT_LT(true_deviation(result.model, shapes::cloud(hull, 2000)).rms, 0.06);
  EXPECT_TRUE(exported(result).valid());
}

TEST(Sections, NoisyOvalsGiveOnePeriodicFaceThatFacesOutward) {
  const auto duct = [](double u, double v) {
    return Vec3((30 - 8 * v * v) * std::cos(2 * pi * u) + 20 * v * v, (18 + 4 * v) * std::sin(2 * pi * u), 150 * v);
  };
  const FitResult result = fit(shapes::noisy(sections_of(duct, {0, 0.3, 0.6, 1}, 1500, true), 0.02));
  ASSERT_EQ(result.bodies[0].shape, Shape::loft);
  const Surface& skin = result.model.faces[0].surface;
  EXPECT_TRUE(skin.u.periodic);
  const Vec2 uv(0.3, 0.5);
  EXPECT_GT(evaluate(skin, uv, 1, 0).cross(evaluate(skin, uv, 0, 1)).dot(evaluate(skin, uv) - Vec3(5, 0, 75)), 0);
  EXPECT_LT(true_deviation(result.model, shapes::cloud(duct, 2000)).rms, 0.05);
  expect_refusal(shapes::cloud(duct, 3000), {.shape = Shape::loft}, "sections");
}

// Closed, and under two spacings thick.
Vec3 thin_blade(double u, double v) {
  const double height = 1 - 2 * v, radius = std::sqrt(1 - square(height));
  const double x = 45 * radius * std::cos(2 * pi * u), y = 20 * radius * std::sin(2 * pi * u);
  return {x, y, 1.2 * height + 8 * std::cos(x / 30) + x * y / 150};
}

TEST(ThinWall, ABladeIsOneSolidWithBothSides) {
  const Eigen::Affine3d pose = shapes::random_motion(8, 20);
  const FitResult result = fit(shapes::transformed(shapes::cloud(thin_blade, 6000), pose));
  EXPECT_THAT(result.recognised, Contains(HasSubstr("thin wall")));
  EXPECT_EQ(result.bodies[0].shape, Shape::wall);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LT(true_deviation(result.model, shapes::transformed(shapes::cloud(thin_blade, 3000, {}, 9), pose)).rms / 20,
            0.05);
  const ImportedModel solid = exported(result);
  EXPECT_EQ(solid.euler_number(), 2);
  EXPECT_NEAR(solid.volume() / (8000 * 4 * pi / 3 * 45 * 20 * 1.2), 1, 0.03);
}

TEST(ThinWall, NoisySheetMetalKeepsItsHoleUnlessTheToleranceSpansIt) {
  const auto offset_by = [](double height) {
    return [=](double u, double v) {
      const double radius = 40 + height, angle = 2 * u;
      return Vec3(radius * std::cos(angle), radius * std::sin(angle), 50 * v);
    };
  };
  const auto keep = [](double u, double v) { return std::hypot(80 * (u - 0.5), 50 * (v - 0.5)) > 9; };
  const Scan scan = shapes::noisy(
      shapes::joined(shapes::cloud(offset_by(0.4), 6000, keep, 1), shapes::cloud(offset_by(-0.4), 6000, keep, 2)),
      0.02);
  const FitResult result = fit(scan);
  EXPECT_NEAR(result.noise, 0.02, 0.005);
  EXPECT_TRUE(result.tolerance_met);
  const ImportedModel solid = exported(result);
  EXPECT_EQ(solid.euler_number(), 0);
  EXPECT_NEAR(solid.volume() / (0.8 * (80 * 50 - pi * 81)), 1, 0.03);
  const FitResult one_sheet = fit(scan, {.tolerance = Length{1}});
  EXPECT_TRUE(one_sheet.recognised.empty());
  EXPECT_EQ(one_sheet.model.faces.size(), 1);
}

TEST(ThinWall, NoiseIsNoWall) {
  for (const double sigma : {0.0, 0.1, 0.6}) {
    const Scan cloud = shapes::noisy(shapes::cloud(shapes::panel, 8000), sigma);
    EXPECT_FALSE(find_thin_wall(cloud.points, PointIndex(cloud.points)));
  }
}

TEST(SmallHoles, ThoseOfFourSpacingsAreKeptAndOnlyRoundOnesAreRound) {
  const auto lift = [](const Vec2& at) { return Vec3(at.x(), at.y(), 6 * std::sin(at.x() / 20) + at.y() / 3); };
  const std::vector<std::pair<Vec2, double>> holes{{{15, 20}, 2.05}, {{35, 22}, 3}, {{58, 20}, 6}};
  Scan scan;
  for (int i = 0; i < 80 * 60; ++i) {
    const Vec2 at(i % 80 + 0.4 * random_unit(i, 1), std::floor(i / 80.0) + 0.4 * random_unit(i, 2));
    const auto holds = [&](const auto& hole) { return (lift(at) - lift(hole.first)).norm() < hole.second; };
    if (std::ranges::none_of(holes, holds) && (at - Vec2(40, 44)).lpNorm<Eigen::Infinity>() > 5)
      scan.points.push_back(lift(at));
  }
  const FitResult result = fit(scan);
  EXPECT_THAT(result.recognised, Contains("3 round holes"));
  const Face& face = result.model.faces[0];
  ASSERT_EQ(face.loops.size(), 5);
  for (const auto& [centre, radius] : holes) {
    std::vector<double> radii;
    for (const TrimLoop& loop : face.loops)
      for (const Curve2& curve : loop)
        for (int k = 0; k < 8; ++k) {
          const Vec2 uv = evaluate(curve, std::lerp(curve.knots.start(), curve.knots.end(), k / 8.0));
          const double distance = (evaluate(face.surface, uv) - lift(centre)).norm();
          if (distance < 1.5 * radius) radii.push_back(distance);
        }
    EXPECT_THAT(radii, testing::AllOf(testing::SizeIs(16), testing::Each(testing::DoubleNear(radius, 0.45))));
  }
}

TEST(BentTube, ABareCloudIsOneTube) {
  const auto bend = [](double u, double v) {
    const double out = 60 + (16 + 4 * v) * std::cos(2 * pi * u);
    return Vec3(out * std::cos(3 * v), out * std::sin(3 * v), 14 * std::sin(2 * pi * u) + 20 * v * v);
  };
  for (const Shape shape : {Shape::tube, Shape::automatic}) {
    const FitResult result = fit(shapes::cloud(bend, 8000), {.shape = shape});
    EXPECT_EQ(result.bodies[0].shape, Shape::tube);
    EXPECT_EQ(result.model.faces.size(), 1);
    EXPECT_TRUE(result.tolerance_met);
    const auto is_inner = [](double, double v) { return std::abs(v - 0.5) < 0.48; };
    EXPECT_LT(true_deviation(result.model, shapes::cloud(bend, 1000, is_inner, 4)).rms, 0.1);
  }
}

TEST(TouchingBodies, AreNotEachOthersNoise) {
  // Coarse, so that most of a vertex's nearest neighbours include some of the next pebble.
  Scan pebble = shapes::sphere(1, 3), stack;
  for (Vec3& point : pebble.points) point = point.cwiseProduct(Vec3(10 + point.y(), 8, 3));
  for (int k = 0; k < 4; ++k)
    stack =
        shapes::joined(stack, shapes::transformed(pebble, Eigen::Affine3d(Eigen::Translation3d(0.3 * k, 0, 6 * k))));
  const FitResult alone = fit(pebble), together = fit(stack);
  EXPECT_NEAR(together.noise, alone.noise, 1e-6);
  EXPECT_NEAR(together.tolerance, std::max(1e-3 * together.diagonal, 3 * alone.noise), 1e-5);
}

}  // namespace
}  // namespace nurbify
