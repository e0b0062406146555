#include "scan/close_regions.h"

#include <gtest/gtest.h>

#include "core/geometry.h"

namespace nurbify {
namespace {

TEST(CloseRegions, SlitsCloseAndIslandsJoinButWideHolesStay) {
  const Polygon slit{{{0, 0}, {40, 0}, {40, 40}, {21, 40}, {21, 25}, {19, 25}, {19, 40}, {0, 40}}};
  const Polygon hole{{{10, 5}, {10, 15}, {30, 15}, {30, 5}}}, island{{{42, 0}, {60, 0}, {60, 40}, {42, 40}}};
  const std::vector<Polygon> closed = closed_over({slit, hole, island}, 3, 0.3);
  ASSERT_EQ(closed.size(), 2);
  EXPECT_NEAR(closed[0].area(), 60.6 * 40.6, 25);
  EXPECT_NEAR(closed[1].area(), -(19.4 * 9.4 - (4 - pi) * square(2.7)), 6);
  EXPECT_FALSE(polygons_cross(closed, 0));
}

TEST(CloseRegions, DrawsNoCuspsAcrossAGapThatStaysOpen) {
  const double tip = 3.4;
  const Polygon left{{{-tip, 0}, {-40, 5}, {-40, -5}}}, right{{{tip, 0}, {40, -5}, {40, 5}}};
  const std::vector<Polygon> closed = closed_over({left, right}, 6, 1);
  ASSERT_EQ(closed.size(), 2);
  for (const Polygon& border : closed)
    for (const Vec2& point : border.points) EXPECT_GT(std::abs(point.x()), tip - 1.7);
}

}  // namespace
}  // namespace nurbify
