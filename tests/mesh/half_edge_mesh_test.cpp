#include "mesh/half_edge_mesh.h"

#include <gtest/gtest.h>

#include <set>

#include "core/random.h"
#include "mesh/topology.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

int random_half_edge(const HalfEdgeMesh& mesh, int draw) {
  return static_cast<int>(random_unit(draw) * static_cast<double>(mesh.twins.size()));
}

void expect_true_stars(const HalfEdgeMesh& mesh) {
  std::vector<std::multiset<int>> stars(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) stars[tail(mesh, h)].insert(h);
  for (int v = 0; v < stars.size(); ++v)
    ASSERT_EQ(std::multiset<int>(mesh.leaving(v).begin(), mesh.leaving(v).end()), stars[v]) << v;
}

TEST(HalfEdgeMesh, ListsTheHalfEdgesAtEachVertexEvenWhereItIsNoManifold) {
  const HalfEdgeMesh fin = Scan{std::vector<Vec3>(6, Vec3::Zero()), {{0, 1, 2}, {1, 0, 3}, {0, 1, 4}}};
  expect_true_stars(fin);
  EXPECT_EQ(fin.twins[0], non_manifold);
  EXPECT_EQ(fin.twins[1], on_border);
  EXPECT_EQ(fin.find_half_edge(3, 1), 5);
  EXPECT_EQ(fin.find_half_edge(1, 3), -1);
}

TEST(HalfEdgeMesh, SplitsKeepTheSurfaceAndAgreeWithAFreshBuild) {
  HalfEdgeMesh tube = shapes::mesh(shapes::vase, {8, 4, true});
  const double area = surface_area(tube);
  for (int draw = 0; draw < 300; ++draw) {
    const int h = random_half_edge(tube, draw), from = tail(tube, h), middle = tube.split_edge(h);
    ASSERT_EQ(std::pair(tail(tube, h), head(tube, h)), std::pair(from, middle));
  }
  EXPECT_EQ(tube.twins, find_twins(tube));
  expect_true_stars(tube);
  EXPECT_NEAR(surface_area(tube) / area, 1, 1e-12);
  EXPECT_EQ(border_loops(tube).size(), 2);
  EXPECT_EQ(handle_count(tube), 0);
}

TEST(HalfEdgeMesh, FlipsJoinTheApexesAndAgreeWithAFreshBuild) {
  HalfEdgeMesh torus = shapes::mesh(shapes::torus, {12, 8, true, true});
  for (int draw = 0; draw < 200; ++draw) {
    const int h = random_half_edge(torus, draw), left = torus.apex(h), right = torus.apex(torus.twins[h]);
    if (left == right || torus.find_half_edge(left, right) >= 0) continue;
    torus.flip_edge(h);
    ASSERT_EQ(torus.twins, find_twins(torus));
    torus.reconnect();
    ASSERT_EQ(torus.find_half_edge(right, left), next_half_edge(h));
  }
  EXPECT_EQ(handle_count(torus), 1);
}

}  // namespace
}  // namespace nurbify
