#include "layout/intrinsic/refine.h"

#include <gtest/gtest.h>

#include "mesh/topology.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

HalfEdgeMesh refined(HalfEdgeMesh mesh, double limit) {
  std::vector<double> sizes(mesh.points.size(), limit);
  CreaseMap no_creases;
  split_long_edges(mesh, sizes, 1, no_creases);
  return mesh;
}

// As CAD exports it: each facet is two triangles, 300 times as long as wide.
TEST(Refine, CutsAPipeOfSliversIntoRowsAndKeepsItsShape) {
  constexpr int facets = 40, rows = 64;
  const auto pipe = [](double u, double v) { return Vec3(std::cos(2 * pi * u), std::sin(2 * pi * u), 48 * v); };
  const HalfEdgeMesh coarse = shapes::mesh(pipe, {facets, 1, true}), fine = refined(coarse, 1);
  EXPECT_LT(fine.points.size(), 2 * facets * rows);
  EXPECT_EQ(fine.twins, find_twins(fine));
  EXPECT_FALSE(find_non_manifold(fine).any());
  EXPECT_EQ(euler_number(fine), 0);
  EXPECT_NEAR(surface_area(fine) / surface_area(coarse), 1, 1e-9);
  for (int h = 0; h < fine.twins.size(); ++h) ASSERT_LE(edge_length(fine, h), 1);
  for (const Vec3& point : fine.points) ASSERT_GE(point.head<2>().norm(), std::cos(pi / facets) - 1e-12);
}

TEST(Refine, TurnsNoSliverOfAFlatFanOver) {
  Scan fan;
  for (int i = 0; i < 300; ++i) fan.points.emplace_back(std::cos(2 * pi * i / 300), std::sin(2 * pi * i / 300), 0);
  for (int i = 2; i < 300; ++i) fan.triangles.push_back({0, i - 1, i});
  const Scan fine = refined(fan, 0.1);
  EXPECT_FALSE(find_non_manifold(fine).any());
  EXPECT_NEAR(surface_area(fine) / surface_area(fan), 1, 1e-9);
  for (const Triangle& triangle : fine.triangles) ASSERT_GT(area_vector(fine, triangle).z(), 0);
}

}  // namespace
}  // namespace nurbify
