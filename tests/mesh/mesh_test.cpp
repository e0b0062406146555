#include "mesh/topology.h"

#include <gtest/gtest.h>

#include "mesh/crossings.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

TEST(Mesh, TopologyOfKnownShapes) {
  const Scan torus = shapes::mesh(shapes::torus, {30, 20, true, true}),
             tube = shapes::mesh(shapes::vase, {30, 20, true});
  EXPECT_EQ(euler_number(torus), 0);
  EXPECT_EQ(border_loops(torus).size(), 0);
  EXPECT_EQ(border_loops(tube).size(), 2);
  EXPECT_EQ(split_bodies(shapes::joined(tube, torus)).size(), 2);
  EXPECT_NEAR(signed_volume(shapes::sphere(2, 5)) / (32 * pi / 3), 1, 0.005);
  EXPECT_NEAR(surface_area(shapes::sphere(2, 5)) / (16 * pi), 1, 0.005);
}

TEST(Mesh, OrientationFollowsTheMajorityAndAMoebiusStripHasNone) {
  const Scan sphere = shapes::sphere(1, 3);
  HalfEdgeMesh mixed = sphere;
  for (std::size_t t = 0; t < mixed.triangles.size(); t += 3) std::swap(mixed.triangles[t][1], mixed.triangles[t][2]);
  mixed.reconnect();
  EXPECT_TRUE(orient_consistently(mixed));
  EXPECT_EQ(mixed.triangles, sphere.triangles);

  HalfEdgeMesh moebius =
      Scan{std::vector<Vec3>(5, Vec3::Zero()), {{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {3, 4, 0}, {4, 0, 1}}};
  EXPECT_FALSE(orient_consistently(moebius));
}

TEST(Mesh, CountsNonManifoldEdgesAndVertices) {
  const std::vector<Vec3> points{{0, 0, 0}, {2, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}};
  const Scan fin{points, {{0, 1, 2}, {1, 0, 3}, {0, 1, 4}}}, bow_tie{points, {{0, 1, 2}, {0, 3, 4}}};
  const MeshFaults of_fin = find_non_manifold(fin);
  EXPECT_EQ(std::pair(of_fin.edges, of_fin.vertices), std::pair(1, 0));
  EXPECT_EQ(of_fin.example, Vec3(1, 0, 0));
  EXPECT_EQ(find_non_manifold(bow_tie).vertices, 1);
  for (const Scan& faulty : {fin, bow_tie, Scan{points, {{0, 1, 2}, {0, 1, 3}}}})
    EXPECT_FALSE(is_oriented_manifold(faulty));
  EXPECT_TRUE(is_oriented_manifold(Scan{points, {{0, 1, 2}, {1, 0, 3}}}));
}

TEST(Mesh, TwoClosedFansAtOneVertexAreNoManifold) {
  const Scan ball = shapes::sphere(1, 1);
  Scan pair = shapes::joined(ball, ball);
  EXPECT_TRUE(is_oriented_manifold(pair));
  for (Triangle& triangle : pair.triangles) std::ranges::replace(triangle, static_cast<int>(ball.points.size()), 0);
  EXPECT_FALSE(is_oriented_manifold(pair));
}

TEST(Mesh, TwinsAreFoundAtAVertexWithVeryManyEdges) {
  constexpr int count = 100;
  Scan fan{std::vector<Vec3>(count + 3, Vec3::Zero())};
  for (int i = 1; i <= count; ++i) fan.triangles.push_back({0, i, i + 1});
  fan.triangles.push_back({0, 50, count + 2});
  const std::vector<int> twins = find_twins(fan);
  for (int t = 0; t < count; ++t) EXPECT_EQ(twins[3L * t], t == 0 ? on_border : t == 49 ? non_manifold : 3 * t - 1);
}

TEST(Mesh, CrossingsLieWhereTwoSpheresMeet) {
  const Scan one = shapes::sphere(1, 4);
  EXPECT_TRUE(find_crossing_triangles(one).empty());
  const Scan two =
      shapes::joined(one, shapes::transformed(one, Eigen::Affine3d(Eigen::Translation3d(1.5, 0.01, 0.02))));
  const auto pairs = find_crossing_triangles(two);
  EXPECT_GT(pairs.size(), 50);
  for (const auto& [first, second] : pairs) EXPECT_NEAR(two.points[two.triangles[first][0]].x(), 0.75, 0.15);
}

}  // namespace
}  // namespace nurbify
