#include <gmock/gmock.h>

#include "core/parallel.h"
#include "layout/creases/creases.h"
#include "layout/field/quantize.h"
#include "layout/quads/atlas.h"
#include "support/parts.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

const Vec3 box_sides(100, 70, 50);

int irregular_nodes(const QuadLayout& layout) {
  const auto is_irregular = [](const Star& star) { return !star.border && star.valence() != 4; };
  return static_cast<int>(std::ranges::count_if(Atlas(layout.quads, layout.seams).stars(), is_irregular));
}

TEST(Quantize, KeepsEquationsParityAndFloors) {
  // 2 x = y + z, and x - y >= 1, near (0.4, 0.3, 0.5).
  const Eigen::VectorXd whole = quantize(
      {Vec3(0.4, 0.3, 0.5), Eigen::Matrix3d::Identity(), {{{0, 2}, {1, -1}, {2, -1}}}, {{{{0, 1}, {1, -1}}, 1}}}, 100);
  EXPECT_EQ(whole, whole.array().round().matrix());
  EXPECT_EQ(2 * whole[0], whole[1] + whole[2]);
  EXPECT_EQ(whole[0] - whole[1], 1);
  EXPECT_LE(std::abs(whole[0] - 0.4), 1);
}

TEST(FieldLayout, FollowsTheCirclesOfATorus) {
  const QuadLayout layout = *field_layout(shapes::mesh(shapes::torus, {90, 30, true, true}), {.patches = 60});
  EXPECT_EQ(irregular_nodes(layout), 0);
  EXPECT_NEAR(layout.quads, 60, 12);
  double slant = 0, count = 0;
  for (const auto& [a, b, c] : layout.mesh.triangles) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
      const Vec3 &p = layout.mesh.points[from], &q = layout.mesh.points[to];
      const bool on_meridian = std::abs(cross(p.head<2>(), q.head<2>())) < 1e-6;
      if (!on_meridian || layout.places[from].face != layout.places[to].face) continue;
      const Vec2 step = (layout.places[to].uv - layout.places[from].uv).cwiseAbs();
      slant += std::atan2(step.minCoeff(), step.maxCoeff());
      ++count;
    }
  }
  EXPECT_LT(slant / count, radians(3));
}

TEST(FieldLayout, HasIrregularNodesOnlyWhereTheShapeAsksForThem) {
  EXPECT_EQ(irregular_nodes(*field_layout(shapes::block(box_sides, 10), {})), 8);
  EXPECT_EQ(irregular_nodes(*field_layout(shapes::block(box_sides, 40, 8), {})), 8);
  EXPECT_EQ(irregular_nodes(*field_layout(shapes::bush(), {})), 0);
  EXPECT_EQ(irregular_nodes(*field_layout(shapes::mesh(shapes::vase, {60, 40, true}), {})), 0);
}

TEST(FieldLayout, IsValidAndMostlyRegularForAnyGenus) {
  for (int genus = 0; genus < 6; ++genus) {
    const QuadLayout layout = *field_layout(shapes::transformed(shapes::random_solid(genus, 20 + genus),
                                                                shapes::random_motion(genus, std::pow(10, genus - 3))),
                                            {});
    EXPECT_EQ(validate_layout(layout), std::nullopt);
    const int forced_by_topology = 8 * std::abs(genus - 1);
    EXPECT_LT(irregular_nodes(layout) - forced_by_topology, 0.25 * layout.quads) << genus;
  }
}

TEST(FieldLayout, IsTheSameOnAnyNumberOfThreads) {
  const Scan solid = shapes::random_solid(2, 3);
  QuadLayout one, many;
  with_threads(1, [&] { one = *field_layout(solid, {}); });
  with_threads(4, [&] { many = *field_layout(solid, {}); });
  EXPECT_TRUE(std::ranges::equal(one.places, many.places,
                                 [](const Place& a, const Place& b) { return a.face == b.face && a.uv == b.uv; }));
}

}  // namespace
}  // namespace nurbify
