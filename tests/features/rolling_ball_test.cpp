#include "features/rolling_ball.h"

#include <gtest/gtest.h>

#include "analytic/surfaces.h"

namespace nurbify {
namespace {

const ExactSurface ground{}, wall{.axis = Vec3::UnitX(), .reference = Vec3::UnitY()};
const ExactSurface post{.type = SurfaceType::cylinder, .radius = 5};

TEST(RollingBall, LeavesACylinderBetweenPlanesOnEitherSide) {
  for (const double radius : {2.0, -2.0}) {
    const RollingBall ball{&ground, &wall, radius};
    const ExactSurface track = ball.track(std::array{Vec3(0, 0, 0), Vec3(1, 9, -1)}, 1e-9).value_or(ExactSurface());
    ASSERT_EQ(track.type, SurfaceType::cylinder);
    EXPECT_EQ(track.hollow, radius < 0);
    EXPECT_LT(off_axis(track, {-radius, 3, -radius}).norm(), 1e-12);
    EXPECT_NEAR(ball.distance_of(Vec3::Zero()), 2 * (std::sqrt(2) - 1), 1e-12);
    EXPECT_NEAR(ball.distance_of({-3 * radius, 0, 0.25}), 0.25, 1e-12);
  }
}

TEST(RollingBall, LeavesATorusRoundAPostAndNoExactSurfaceOnASlope) {
  const std::array points{Vec3(6, 0, 1), Vec3(0, 6, 1), Vec3(-4, -4, 1)};
  const ExactSurface track = RollingBall{&ground, &post, -2}.track(points, 1e-9).value_or(ExactSurface());
  ASSERT_EQ(track.type, SurfaceType::torus);
  EXPECT_NEAR(track.radius, 7, 1e-9);
  EXPECT_NEAR(track.origin.z(), 2, 1e-9);
  const ExactSurface slope{.axis = Vec3(0, 0.6, 0.8)};
  EXPECT_FALSE((RollingBall{&slope, &post, -2}.track(points, 0.1)));
}

}  // namespace
}  // namespace nurbify
