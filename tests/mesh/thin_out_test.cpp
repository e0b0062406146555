#include "mesh/thin_out.h"

#include <gtest/gtest.h>

#include "core/parallel.h"
#include "core/random.h"
#include "mesh/topology.h"
#include "mesh/triangle_tree.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

double farthest_from(const Scan& mesh, const std::vector<Vec3>& points) {
  const TriangleTree tree(mesh);
  std::vector<TriangleTree::Hit> hits;
  double farthest = 0;
  for (const Vec3& point : points) {
    tree.find_nearest(point, 0, hits);
    farthest = std::max(farthest, hits[0].distance);
  }
  return farthest;
}

TEST(ThinOut, KeepsTheTopologyAndTheShapeWithFarFewerVertices) {
  const HalfEdgeMesh dense = shapes::mesh(shapes::torus, {400, 130, true, true});
  const HalfEdgeMesh thin = thinned_out(dense, {.longest_edge = 8, .leeway = 0.3});
  EXPECT_LT(thin.points.size(), dense.points.size() / 8);
  EXPECT_FALSE(find_non_manifold(thin).any());
  EXPECT_TRUE(is_closed(thin));
  EXPECT_EQ(euler_number(thin), 0);
  for (int t = 0; t < thin.triangles.size(); ++t) EXPECT_LT(longest_edge(thin, t), 8);
  EXPECT_LT(farthest_from(thin, dense.points), 0.6);
}

TEST(ThinOut, AMeshOfSeveralBlocksIsThinnedEvenlyAndAlikeOnAnyNumberOfThreads) {
  const HalfEdgeMesh dense = shapes::mesh(shapes::torus, {1000, 325, true, true});
  const Thinning thinning{.longest_edge = 8, .leeway = 0.3};
  const HalfEdgeMesh thin = thinned_out(dense, thinning);
  EXPECT_FALSE(find_non_manifold(thin).any());
  EXPECT_EQ(euler_number(thin), 0);
  EXPECT_LT(thin.points.size(), dense.points.size() / 32);
  with_threads(1, [&] { EXPECT_EQ(thinned_out(dense, thinning).triangles, thin.triangles); });
}

TEST(ThinOut, SpotsThatNoiseHasCrumpledAreSmoothedAway) {
  // Threes of close rows and columns cross in clusters of tiny triangles, as marching cubes makes them.
  const auto bunched = [](double t) { return std::floor(50 * t + 1e-9) + 0.001 * std::round(150 * t); };
  HalfEdgeMesh dense = shapes::mesh([&](double u, double v) { return Vec3(bunched(u), bunched(v), 0); }, {150, 150});
  for (int v = 0; v < dense.points.size(); ++v)
    dense.points[v] += 0.01 * Vec3(random_unit(v, 0), random_unit(v, 1), random_unit(v, 2));
  const auto inner_folds = [](const HalfEdgeMesh& mesh) {
    const Box3 inside(Vec3(3, 3, -1), Vec3(47, 47, 1));
    return std::ranges::count_if(mesh.triangles, [&](const Triangle& triangle) {
      return inside.contains(mesh.points[triangle[0]]) && area_vector(mesh, triangle).z() < 0;
    });
  };
  const HalfEdgeMesh thin = thinned_out(dense, {.longest_edge = 6, .leeway = 0.05});
  EXPECT_GT(inner_folds(dense), 10000);
  EXPECT_LT(inner_folds(thin), 10);
  EXPECT_FALSE(find_non_manifold(thin).any());
  EXPECT_LT(farthest_from(thin, dense.points), 0.05);
}

TEST(ThinOut, KeepsABorderAndARidge) {
  const auto roof = [](double u, double v) { return Vec3(100 * u, 100 * v, -60 * std::abs(u - 0.5)); };
  const HalfEdgeMesh dense = shapes::mesh(roof, {100, 100});
  const HalfEdgeMesh thin = thinned_out(dense, {.longest_edge = 12, .leeway = 0.01});
  EXPECT_LT(thin.points.size(), dense.points.size() / 4);
  EXPECT_EQ(border_loops(thin).at(0).size(), 400);
  EXPECT_LT(farthest_from(thin, dense.points), 1e-9);
}

}  // namespace
}  // namespace nurbify
