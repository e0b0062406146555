#include "scan/delaunay.h"

#include <gtest/gtest.h>

#include "core/random.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

// The points fill the unit square to its corners, and are enough for several strips.
void expect_delaunay_square(const std::vector<Vec2>& points, std::size_t distinct) {
  Scan flat{{}, delaunay_triangles(points)};
  for (const Vec2& point : points) flat.points.emplace_back(point.x(), point.y(), 0);
  const HalfEdgeMesh mesh = flat;
  ASSERT_TRUE(is_oriented_manifold(mesh));
  ASSERT_EQ(border_loops(mesh).size(), 1);
  EXPECT_EQ(mesh.triangles.size(), 2 * distinct - 2 - border_loops(mesh)[0].size());
  EXPECT_NEAR(surface_area(mesh), 1, 1e-9);
  const auto angle_facing = [&](int h) {
    const Vec3& apex = mesh.points[mesh.apex(h)];
    return angle_between(mesh.points[tail(mesh, h)] - apex, mesh.points[head(mesh, h)] - apex);
  };
  for (int h = 0; h < mesh.twins.size(); ++h)
    ASSERT_TRUE(mesh.twins[h] < 0 || angle_facing(h) + angle_facing(mesh.twins[h]) < pi + 1e-9);
}

TEST(Delaunay, StripsJoinAcrossAHoleAndAnUnevenDensity) {
  std::vector<Vec2> points{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (int i = 0; i < 70000; ++i)
    if (const Vec2 point(random_unit(i, 1), std::pow(random_unit(i, 2), 3)); (point - Vec2(0.5, 0.5)).norm() > 0.3)
      points.push_back(point);
  expect_delaunay_square(points, points.size());
}

TEST(Delaunay, StripsAgreeOnTheDiagonalsOfAGridWithRepeatedPoints) {
  constexpr int side = 129;
  std::vector<Vec2> points;
  for (int i = 0; i < 3 * side * side; ++i)
    points.emplace_back(Eigen::Vector2i(i % side, i / side % side).cast<double>() / (side - 1));
  expect_delaunay_square(points, points.size() / 3);
}

TEST(Delaunay, AStripMayHoldOnlyALine) {
  constexpr int count = 20000;
  std::vector<Vec2> points;
  for (int i = 0; i <= count; ++i) points.insert(points.end(), {{0, 1.0 * i / count}, {1, 1.0 * i / count}});
  expect_delaunay_square(points, points.size());
}

}  // namespace
}  // namespace nurbify
