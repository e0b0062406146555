#include "scan/piles.h"

#include <gmock/gmock.h>

#include "core/random.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

using testing::IsEmpty;
using testing::SizeIs;

// What a depth camera sees of a wall.
Scan wall(int side) {
  Scan scan;
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      const int here = i * side + j;
      scan.points.emplace_back(1.0 * i / side - 0.5, 1.0 * j / side - 0.5, 1 + 0.001 * random_unit(here));
      if (i > 0 && j > 0)
        scan.triangles.insert(scan.triangles.end(),
                              {{here, here - side, here - 1}, {here - 1, here - side, here - side - 1}});
    }
  }
  return scan;
}

TEST(Piles, AreFoundAwayFromACloudOfAnySize) {
  for (const auto& [side, count, place] : {std::tuple{30, 3, Vec3(0, 0, 0)},
                                           {30, 5000, Vec3(0, 0, 0)},
                                           {500, 3, Vec3(0, 0, 0)},
                                           {500, 400, Vec3(-999, -999, -999)}}) {
    const Scan cloud{wall(side).points};
    Scan piled = cloud;
    for (int i = 0; i < count; ++i)
      piled.points.insert(piled.points.begin() + static_cast<long>(random_unit(i) * side * side), place);
    EXPECT_TRUE(without_points(piled, find_piled_points(piled)).points == cloud.points) << side << ' ' << count;
  }
}

TEST(Piles, AreNotRepeatsOnTheSurface) {
  Scan cloud{wall(30).points};
  cloud.points.resize(1200, Vec3(cloud.points[0]));
  EXPECT_THAT(find_piled_points(cloud), IsEmpty());
}

TEST(Piles, AreFoundInAMeshButATipIsNone) {
  Scan mesh = wall(30);
  for (const int missing : {100, 200, 400, 500}) mesh.points[missing] = Vec3::Zero();
  EXPECT_THAT(find_piled_points(mesh), testing::ElementsAre(100, 200, 400, 500));
  EXPECT_THAT(without_points(mesh, {100, 200, 400, 500}).triangles, SizeIs(mesh.triangles.size() - 24));

  Scan cone = wall(30);  // each triangle of its side has an apex of its own
  const std::vector<int> rim = border_loops(cone)[0];
  for (std::size_t i = 0; i < rim.size(); ++i) {
    cone.triangles.push_back({rim[(i + 1) % rim.size()], rim[i], static_cast<int>(cone.points.size())});
    cone.points.emplace_back(Vec3::Zero());
  }
  EXPECT_THAT(find_piled_points(cone), IsEmpty());
}

}  // namespace
}  // namespace nurbify
