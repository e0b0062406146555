#include "clean/sharpen.h"

#include <gtest/gtest.h>

#include "clean/mesh_cloud.h"
#include "mesh/topology.h"
#include "support/parts.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

Scan scanned(const Scan& part, int points) {
  Tally tally;
  Scan mesh = mesh_cloud(shapes::scattered(part, points), {}, points, tally, {}).at(0);
  if (signed_volume(mesh) < 0) flip(mesh);
  return mesh;
}

TEST(Sharpen, RestoresTheEdgesAndTheHollowCornersOfAnAngle) {
  const Scan angle = shapes::voxel_surface(2, [](int x, int y, int z) { return z == 0 && x + y < 2; });
  const Scan mesh = scanned(angle, 12000), sharp = sharpened(mesh, 1e-3 * diagonal(angle), 0).value();
  ASSERT_LT(surface_area(mesh) / surface_area(angle), 0.995);
  EXPECT_NEAR(surface_area(sharp) / surface_area(angle), 1, 1e-4);
  EXPECT_NEAR(signed_volume(sharp) / signed_volume(angle), 1, 1e-5);
  EXPECT_FALSE(find_non_manifold(sharp).any());
  EXPECT_EQ(euler_number(sharp), 2);
}

TEST(Sharpen, LeavesFilletsRoundShapesAndFineMeshes) {
  EXPECT_FALSE(sharpened(scanned(shapes::block({100, 70, 50}, 100, 4), 8000), 0.13, 0));
  EXPECT_FALSE(sharpened(scanned(shapes::sphere(50, 5), 600), 0.17, 0));
  EXPECT_FALSE(sharpened(scanned(shapes::block({100, 70, 50}, 1), 8000), 2, 0));
}

}  // namespace
}  // namespace nurbify
