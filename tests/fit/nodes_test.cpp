#include "fit/nodes.h"

#include <gtest/gtest.h>

namespace nurbify {
namespace {

// Five parallelograms round the origin, on these edges. A wall stands under the x axis, and the floor behind it has a
// shallow crease that leaves at a small angle. So the floor's two far faces are nearly straight too.
TEST(Nodes, TheStraightSectorIsThatOppositeTheShallowCrease) {
  const std::array<Vec3, 5> edges{Vec3(1, 0, 0), Vec3(0, 1, 0.1), Vec3(-1, 0.4, 0), Vec3(-1, 0, 0), Vec3(0, 0, -1)};
  std::vector<Seam> seams;
  std::vector<Sample> samples;
  for (int face = 0; face < 5; ++face) {
    seams.push_back({{face, 0}, {(face + 4) % 5, 3}, face == 0 || face == 2 || face == 3});
    for (const double u : {0.0, 0.1, 0.2, 0.3}) {
      for (const double v : {0.0, 0.1, 0.2, 0.3}) {
        Sample& sample = samples.emplace_back();
        sample.point = u * edges[face] + v * edges[(face + 1) % 5];
        sample.home = {face, {u, v}};
      }
    }
  }
  const std::vector<Node> nodes = find_nodes(5, seams, samples);
  const auto inner = std::ranges::find(nodes, false, &Node::on_border);
  ASSERT_NE(inner, nodes.end());
  ASSERT_EQ(inner->sectors.size(), 3);
  for (const Sector& sector : inner->sectors) EXPECT_EQ(sector.angle == pi, sector.corners[0].face == 3);
}

}  // namespace
}  // namespace nurbify
