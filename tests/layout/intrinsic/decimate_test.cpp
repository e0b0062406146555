#include "layout/intrinsic/decimate.h"

#include <gtest/gtest.h>

#include <set>

#include "layout/intrinsic/refine.h"
#include "support/shapes.h"

namespace nurbify {
namespace {

// A crease overshoots a corner and comes back, by far less than the spacing.
TEST(Decimation, LeadsACreasePastATinyKink) {
  Scan sheet{{{0, 0, 0}, {0.1, 0, 0}, {-0.1, 0.02, 0}, {-3, -2, 0}, {1, -3, 0}, {3, 1, 0}, {-1, 3, 0}},
             {{1, 2, 0}, {0, 2, 3}, {0, 3, 4}, {0, 4, 1}, {1, 4, 5}, {1, 5, 6}, {1, 6, 2}, {2, 6, 3}}};
  CreaseMap creases;
  for (const auto& [a, b] : {std::pair(4, 0), {0, 1}, {1, 2}, {2, 3}, {2, 6}})
    creases[{a, b}] = creases[{b, a}] = straight_quads;
  const Decimation coarse = decimate(make_intrinsic(sheet, std::vector(7, 1.0), creases), {0, 1, 0, 0, 0, 0, 0});
  std::set<std::pair<int, int>> left;
  for (int h = 0; h < coarse.mesh.creases.size(); ++h)
    if (coarse.mesh.creases[h] > 0)
      left.insert(std::minmax(coarse.sources[tail(coarse.mesh, h)], coarse.sources[head(coarse.mesh, h)]));
  EXPECT_EQ(left, (std::set<std::pair<int, int>>{{0, 4}, {0, 2}, {2, 3}, {2, 6}}));
}

TEST(Decimation, MapsAFlatMeshWithoutDistortion) {
  HalfEdgeMesh square = shapes::mesh(shapes::plate, {3, 2});
  std::vector<double> sizes(square.points.size(), 20);
  CreaseMap no_creases;
  split_long_edges(square, sizes, 0.1, no_creases);
  std::vector<double> spacings(sizes.size(), 1);
  for (int v = 0; v < spacings.size(); ++v)
    if ((square.points[v].head<2>().array() - 50).abs().minCoeff() == 50) spacings[v] = 0;
  const Decimation coarse = decimate(make_intrinsic(square, sizes), spacings);
  EXPECT_LT(coarse.sources.size(), 40);
  for (int v = 0; v < square.points.size(); ++v) {
    const auto& [triangle, weights] = coarse.anchors[v];
    Vec3 image = Vec3::Zero();
    for (int k = 0; k < 3; ++k) image += weights[k] * coarse.mesh.points[coarse.mesh.triangles[triangle][k]];
    ASSERT_LT((image - square.points[v]).norm(), 0.01);
  }
}

}  // namespace
}  // namespace nurbify
