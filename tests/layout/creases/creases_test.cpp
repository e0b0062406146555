#include "layout/creases/creases.h"

#include <gmock/gmock.h>

#include "layout/quads/atlas.h"
#include "support/parts.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

const Vec3 block_sides(100, 70, 50);
const double block_edges = 4 * block_sides.sum();

double total_length(const Scan& mesh, const CreaseMap& creases) {
  double length = 0;
  for (const auto& [edge, quads] : creases) length += (mesh.points[edge.first] - mesh.points[edge.second]).norm() / 2;
  return length;
}

double distance_to_block_edge(const Vec3& point) {
  Vec3 gaps = (point.cwiseAbs() - block_sides / 2).cwiseAbs();
  std::sort(gaps.begin(), gaps.end());
  return gaps.head<2>().norm();
}

TEST(Creases, AreExactlyTheEdgesOfABlockHoweverItIsMeshedOrPlaced) {
  for (const int cells : {1, 3, 40}) {
    const Scan mesh = shapes::transformed(shapes::block(block_sides, cells), shapes::random_motion(cells));
    const CreaseMap creases = find_creases(mesh, {});
    EXPECT_NEAR(total_length(mesh, creases), block_edges, 1e-6);
    EXPECT_EQ(std::ranges::count(creases, 1, &CreaseMap::value_type::second), 24) << "three quads at each corner";
  }
}

TEST(Creases, AreFoundOnARoundedNoisyScan) {
  const Scan mesh = shapes::noisy(shapes::block(block_sides, 100, 0.5), 0.08);
  const CreaseMap creases = find_creases(mesh, {.tolerance = 0.3, .noise = 0.1});
  EXPECT_NEAR(total_length(mesh, creases) / block_edges, 1, 0.15);
  for (const auto& [edge, quads] : creases) ASSERT_LT(distance_to_block_edge(mesh.points[edge.first]), 1.5);
}

TEST(Creases, AreNeitherFilletsNorNoiseNorFacets) {
  EXPECT_TRUE(find_creases(shapes::block(block_sides, 80, 4), {}).empty());
  EXPECT_TRUE(
      find_creases(shapes::noisy(shapes::mesh(shapes::torus, {300, 100, true, true}), 0.25), {.noise = 0.25}).empty());
  EXPECT_TRUE(find_creases(shapes::mesh(shapes::torus, {40, 14, true, true}), {}).empty());
  for (int genus = 0; genus < 4; ++genus) EXPECT_TRUE(find_creases(shapes::random_solid(genus, genus), {}).empty());
}

TEST(Creases, AreTheSameFromSharpEdgesThatWereFoundBefore) {
  const HalfEdgeMesh mesh = shapes::noisy(shapes::block(block_sides, 100, 0.5), 0.08);
  const LayoutOptions fresh{.tolerance = 0.3, .trouble = {Vec3(0, 35, 25)}, .noise = 0.1};
  LayoutOptions known = fresh;
  known.trouble.clear();
  known.sharp_edges = find_sharp_edges(mesh, known);
  const double whole_length = total_length(mesh, find_creases(mesh, known));
  known.trouble = fresh.trouble;
  EXPECT_EQ(find_creases(mesh, known), find_creases(mesh, fresh));
  EXPECT_LT(total_length(mesh, find_creases(mesh, known)), whole_length);
}

TEST(Creases, ObeyTheAngleAskedFor) {
  const Scan mesh = shapes::block(block_sides, 8);
  EXPECT_FALSE(find_creases(mesh, {.crease_angle = radians(80)}).empty());
  EXPECT_TRUE(find_creases(mesh, {.crease_angle = radians(100)}).empty());
  EXPECT_TRUE(find_creases(mesh, {.creases = false}).empty());
}

TEST(Creases, LieOnCreaseSeamsInBothLayouts) {
  const Scan mesh = shapes::block(block_sides, 12);
  for (const QuadLayout& layout : {*field_layout(mesh, {}), *simplify_layout(mesh, {})}) {
    ASSERT_EQ(validate_layout(layout), std::nullopt);
    const Atlas atlas(layout.quads, layout.seams);
    for (int v = 0; v < layout.places.size(); ++v) {
      if (distance_to_block_edge(layout.mesh.points[v]) > 1e-9) continue;
      const Place& place = layout.places[v];
      const Star& star = atlas.stars()[atlas.nearest_node(place)];
      ASSERT_FALSE(star.creases.empty());
      EXPECT_LT((*atlas.seen_from(place, atlas.onto_crease(place), 3) - place.uv).norm(), 1e-6);
    }
  }
}

}  // namespace
}  // namespace nurbify
