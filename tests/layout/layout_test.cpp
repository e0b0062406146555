#include "layout/layout.h"

#include <gmock/gmock.h>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/statistics.h"
#include "layout/intrinsic/refine.h"
#include "layout/quads/atlas.h"
#include "layout/quads/relax.h"
#include "layout/quads/spring_net.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

using shapes::plate;
using testing::HasSubstr;
using testing::Optional;

Scan polyhedron(std::vector<Vec3> points, std::vector<Triangle> triangles) {
  return {std::move(points), std::move(triangles)};
}

Scan box(const Vec3& sides) {
  const Scan cube = shapes::voxel_surface(1, [](int, int, int) { return true; });
  return shapes::transformed(cube, Eigen::Affine3d(Eigen::Scaling(sides)));
}

std::vector<double> quad_areas(const QuadLayout& layout) {
  std::vector<double> areas(layout.quads);
  for (const Triangle& triangle : layout.mesh.triangles)
    for (const int v : triangle) areas[layout.places[v].face] += area_vector(layout.mesh, triangle).norm() / 3;
  return areas;
}

// The points of the mesh that map to border nodes with the given number of quads.
std::vector<Vec3> border_nodes(const QuadLayout& layout, int valence) {
  const Atlas atlas(layout.quads, layout.seams);
  std::vector<Vec3> points;
  for (int node = 0; node < atlas.stars().size(); ++node) {
    if (!atlas.stars()[node].border || atlas.stars()[node].valence() != valence) continue;
    const auto distance = [&](const Place& place) { return atlas.to_chart(node, place).value_or(Vec2(9, 9)).norm(); };
    points.push_back(layout.mesh.points[std::ranges::min_element(layout.places, {}, distance) - layout.places.begin()]);
  }
  return points;
}

// What every layout owes.
QuadLayout checked_layout(const Scan& mesh, const LayoutOptions& options = {}) {
  QuadLayout layout = *simplify_layout(mesh, options);
  EXPECT_EQ(validate_layout(layout), std::nullopt);
  EXPECT_TRUE(std::equal(mesh.points.begin(), mesh.points.end(), layout.mesh.points.begin()));
  EXPECT_NEAR(surface_area(layout.mesh) / surface_area(mesh), 1, 1e-9);

  const Atlas atlas(layout.quads, layout.seams);
  const int edges = 4 * layout.quads - static_cast<int>(layout.seams.size());
  EXPECT_EQ(std::ssize(atlas.stars()) - edges + layout.quads, euler_number(mesh));
  for (const Star& star : atlas.stars()) {
    EXPECT_GE(star.valence(), star.border ? 1 : 3);
    EXPECT_LE(star.valence(), star.border ? 4 : 7);
  }
  double covered = 0, flipped = 0;
  for (const Triangle& triangle : layout.mesh.triangles) {
    const double area = atlas.image_area(triangle, layout.places);
    covered += area;
    if (area <= 0) flipped += area_vector(layout.mesh, triangle).norm();
  }
  EXPECT_NEAR(covered / layout.quads, 1, 0.05) << "the mesh covers each quad once";
  EXPECT_LT(flipped / surface_area(mesh), 1e-3);
  std::vector<int> vertices(layout.quads);
  for (const Place& place : layout.places) ++vertices[place.face];
  EXPECT_GE(std::ranges::min(vertices), 25);
  return layout;
}

class SolidOfGenus : public testing::TestWithParam<int> {};

TEST_P(SolidOfGenus, GetsAMostlyRegularLayoutAtAnyScale) {
  const int genus = GetParam();
  const Scan solid = shapes::transformed(shapes::random_solid(genus, 7 + genus),
                                         shapes::random_motion(genus, std::pow(10, genus - 3)));
  ASSERT_EQ(euler_number(solid), 2 - 2 * genus);
  ASSERT_GT(signed_volume(solid), 0);
  const QuadLayout layout = checked_layout(solid);
  const Atlas atlas(layout.quads, layout.seams);
  EXPECT_GT(std::ranges::count(atlas.stars(), 4, &Star::valence), 0.6 * atlas.stars().size());
  const std::vector<double> areas = quad_areas(layout);
  for (const Seam& seam : layout.seams) EXPECT_LT(std::abs(std::log(areas[seam.a.face] / areas[seam.b.face])), 1.2);
}

INSTANTIATE_TEST_SUITE_P(Layout, SolidOfGenus, testing::Range(0, 6));

TEST(Layout, IsTheSameOnAnyNumberOfThreads) {
  const Scan solid = shapes::random_solid(1, 3);
  QuadLayout one, many;
  with_threads(1, [&] { one = *simplify_layout(solid, {.patches = 60}); });
  with_threads(4, [&] { many = *simplify_layout(solid, {.patches = 60}); });
  EXPECT_TRUE(std::ranges::equal(one.places, many.places,
                                 [](const Place& a, const Place& b) { return a.face == b.face && a.uv == b.uv; }));
}

TEST(Layout, MeetsTheCountAskedFor) {
  const Scan torus = shapes::mesh(shapes::torus, {90, 30, true, true});
  for (const int patches : {24, 48, 200})
    EXPECT_NEAR(checked_layout(torus, {.patches = patches}).quads, patches, 0.2 * patches);
}

TEST(Layout, GivesTheTopologyWhatItNeedsWhenAskedForOnePatch) {
  EXPECT_LT(checked_layout(shapes::sphere(1, 3), {.patches = 1}).quads, 16);
  EXPECT_LT(checked_layout(shapes::random_solid(3, 1), {.patches = 1}).quads, 120);
  EXPECT_LT(checked_layout(shapes::mesh(shapes::sheet, {}), {.patches = 1}).quads, 10);
}

TEST(Layout, GrowsWithDensityAndWithATighterTolerance) {
  const Scan sphere = shapes::sphere(1, 4);
  const int plain = checked_layout(sphere).quads;
  EXPECT_LT(plain, 60);
  EXPECT_GT(checked_layout(sphere, {.density = 3}).quads, 2 * plain);
  EXPECT_GT(checked_layout(sphere, {.tolerance = 3e-4}).quads, 2 * plain);
}

TEST(Layout, MakesPatchesSmallerNearTrouble) {
  const Scan sphere = shapes::sphere(1, 4);
  const QuadLayout plain = checked_layout(sphere, {.density = 3});
  const QuadLayout refined = checked_layout(sphere, {.density = 3, .trouble = {sphere.points[0]}});
  EXPECT_LT(quad_areas(refined)[refined.places[0].face], 0.7 * median(quad_areas(plain)));
}

TEST(Layout, KeepsAnglesOnATube) {
  const QuadLayout layout = checked_layout(shapes::mesh(shapes::vase, {60, 40, true}));
  EXPECT_TRUE(border_nodes(layout, 1).empty());
  const Atlas atlas(layout.quads, layout.seams);
  std::vector<double> changes;
  for (const Triangle& triangle : layout.mesh.triangles) {
    const std::array<Vec2, 3> at = atlas.chart_triangle(triangle, layout.places).value().corners;
    const auto point = [&](int k) { return layout.mesh.points[triangle[k]]; };
    const double angle = angle_between(point(1) - point(0), point(2) - point(0));
    changes.push_back(std::abs(signed_angle(at[1] - at[0], at[2] - at[0]) - angle));
  }
  EXPECT_LT(quantile(changes, 0.95), radians(25));
}

TEST(Layout, PutsLoneQuadsAtTheConvexCornersAlone) {
  const Scan ell = shapes::mesh(plate, {20, 20}, [](double u, double v) { return u < 0.5 || v < 0.5; });
  EXPECT_THAT(border_nodes(checked_layout(ell, {.patches = 27}), 1),
              testing::UnorderedElementsAre(plate(0, 0), plate(1, 0), plate(1, 0.5), plate(0.5, 1), plate(0, 1)));
}

TEST(Layout, SeesNoCornersInAJaggedCircle) {
  const auto disc = [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) < 0.48; };
  EXPECT_TRUE(border_nodes(checked_layout(shapes::mesh(plate, {60, 60}, disc)), 1).empty());
}

TEST(Layout, GoesRoundTinyHoles) {
  const auto pierced = [](double u, double v) { return std::hypot(std::fmod(u, 0.5) - 0.255, v - 0.405) > 0.008; };
  const Scan sheet = shapes::mesh(shapes::sheet, {100, 100}, pierced);
  ASSERT_EQ(border_loops(sheet).size(), 3);
  EXPECT_LT(checked_layout(sheet).quads, 250);
}

TEST(Layout, GoesThroughATinyHandle) {
  const Scan block = shapes::voxel_surface(40, [](int x, int y, int z) {
    return z < 20 || (y == 20 && ((z == 20 && (x == 19 || x == 21)) || (z == 21 && std::abs(x - 20) <= 1)));
  });
  ASSERT_EQ(euler_number(block), 0);
  checked_layout(block, {.tolerance = 0.5});
}

TEST(Layout, TakesTheSmallestMeshes) {
  checked_layout(polyhedron({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}));
  checked_layout(polyhedron({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}),
                 {.tolerance = 0.01});
  checked_layout(box({1, 1, 1}), {.tolerance = 0.01});
}

TEST(Layout, TakesThinWallsRodsAndStrips) {
  checked_layout(box({1, 1, 0.002}), {.tolerance = 0.005});
  checked_layout(box({1, 0.02, 0.02}));
  checked_layout(shapes::mesh([](double u, double v) { return plate(u, v / 100); }, {1, 1}));
}

TEST(Layout, TakesSliversAndTrianglesOfNoArea) {
  Scan tube = shapes::mesh([](double u, double v) { return Vec3(std::cos(2 * pi * u), std::sin(2 * pi * u), 5 * v); },
                           {150, 1, true});
  checked_layout(tube);
  Scan sphere = shapes::sphere(1, 4);
  for (int t = 0; t < sphere.triangles.size(); t += 37)
    sphere.points[sphere.triangles[t][0]] = sphere.points[sphere.triangles[t][1]];
  checked_layout(sphere);
}

TEST(Layout, IgnoresStepsAndNoiseWithinTheTolerance) {
  const Scan ball =
      shapes::voxel_surface(40, [](int x, int y, int z) { return std::hypot(x - 19.5, y - 19.5, z - 19.5) < 19; });
  EXPECT_LT(checked_layout(ball, {.tolerance = 0.7}).quads, 60);
  EXPECT_LT(checked_layout(shapes::noisy(shapes::sphere(1, 5), 0.005), {.tolerance = 0.015}).quads, 60);
}

// Removing a crumpled vertex can leave lengths that make no triangle. Such a vertex must not pass for a handle.
TEST(Layout, TakesNoiseAsLargeAsTheTriangles) {
  const Scan crumpled = shapes::noisy(shapes::mesh(shapes::torus, {240, 80, true, true}), 1.2);
  EXPECT_LT(checked_layout(crumpled, {.tolerance = 3}).quads, 150);
}

TEST(Layout, TakesSpikes) {
  Scan hairy = shapes::mesh(shapes::torus, {240, 80, true, true});
  const std::vector<Vec3> normals = vertex_normals(hairy);
  for (const int v : {500, 7001, 15555}) hairy.points[v] += 20 * normals[v];
  const QuadLayout layout = *simplify_layout(hairy, {});
  EXPECT_EQ(validate_layout(layout), std::nullopt);
  EXPECT_LT(layout.quads, 250);
}

TEST(Layout, GivesRoundTipsOfTheOutlineTwoQuadsAtEachNode) {
  const auto petals = [](double u, double v) {
    return std::hypot(u - 0.5, v - 0.5) < 0.35 + 0.12 * std::cos(4 * std::atan2(v - 0.5, u - 0.5));
  };
  EXPECT_TRUE(border_nodes(checked_layout(shapes::mesh(plate, {120, 120}, petals), {.density = 4}), 1).empty());
}

TEST(Layout, RefusesAMeshWithNoArea) {
  EXPECT_EQ(simplify_layout(polyhedron({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}}, {{0, 1, 2}}), {}).failure().reason,
            "the mesh has no area");
}

TEST(Layout, CanBeCancelled) {
  EXPECT_THROW(*simplify_layout(shapes::sphere(1, 2), {}, Progress([](std::string_view) { return false; })), Cancelled);
}

TEST(Validation, NamesEachFault) {
  const QuadLayout sound = checked_layout(shapes::mesh(shapes::vase, {30, 20, true}), {.patches = 20});
  const auto fault = [&](const auto& spoil) {
    QuadLayout layout = sound;
    spoil(layout);
    return validate_layout(layout);
  };
  EXPECT_THAT(fault([](QuadLayout& l) { l.seams[0].b.face = l.seams[0].a.face; }), Optional(HasSubstr("itself")));
  EXPECT_THAT(fault([](QuadLayout& l) { l.seams.push_back(l.seams[0]); }), Optional(HasSubstr("two seams")));
  EXPECT_THAT(fault([](QuadLayout& l) { l.seams.clear(); }), Optional(HasSubstr("Euler")));
  EXPECT_THAT(fault([](QuadLayout& l) { l.places[5].uv.x() = 1.5; }), Optional(HasSubstr("outside")));
  EXPECT_THAT(fault([](QuadLayout& l) { l.places[0].uv = {0.5, 0.5}; }), Optional(HasSubstr("border")));
  EXPECT_THAT(fault([](QuadLayout& l) { flip(l.mesh); }), Optional(HasSubstr("folds")));
}

// Three quads in a row: the four outer corners have one quad each, and none is marked as a corner of the outline.
TEST(SharedStage, FramesNodesThatHaveTooFewQuads) {
  SizedMesh sized{shapes::mesh([](double u, double v) { return plate(3 * u, v); }, {30, 10})};
  sized.sizes.assign(sized.mesh.points.size(), 100);
  CreaseMap no_creases;
  split_long_edges(sized.mesh, sized.sizes, 1, no_creases);
  WorkingMesh working = make_working_mesh(sized);
  std::ranges::fill(working.corner_quads, 0);
  DraftLayout draft{{{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}}};
  for (const Vec3& point : working.coarse.mesh.points) {
    const int quad = std::min(2, static_cast<int>(point.x() / 100));
    draft.places.push_back({quad, {point.x() / 100 - quad, point.y() / 100}});
  }
  const QuadLayout layout = finish_layout(working, draft, {});
  EXPECT_EQ(validate_layout(layout), std::nullopt);
  EXPECT_EQ(layout.quads, 11);
  EXPECT_TRUE(border_nodes(layout, 1).empty());
}

TEST(SharedStage, RelaxesAWarpedMapToTheEvenOne) {
  SizedMesh sized{shapes::mesh(plate, {20, 20})};
  sized.sizes.assign(sized.mesh.points.size(), 50);
  const WorkingMesh working = make_working_mesh(sized);
  const auto place_of = [](const Vec2& share) {
    const int column = share.x() > 0.5, row = share.y() > 0.5;
    return Place{2 * row + column, 2 * share - Vec2(column, row)};
  };
  DraftLayout draft{{{0, 1, 4, 3}, {1, 2, 5, 4}, {3, 4, 7, 6}, {4, 5, 8, 7}}};
  for (const Vec3& point : working.coarse.mesh.points)
    draft.places.push_back(place_of((point.head<2>() / 100).cwiseAbs2()));
  relax_layout(working, draft, 20);
  const Atlas atlas(draft.quads);
  for (int v = 0; v < draft.places.size(); ++v) {
    const Place even = place_of(working.coarse.mesh.points[v].head<2>() / 100);
    EXPECT_LT((atlas.seen_from(even, draft.places[v], 2).value() - even.uv).norm(), 0.03);
  }
}

TEST(SharedStage, KeepsAVertexFromJustRoundACornerOnTheBorder) {
  std::vector<Place> places{{0, {1, 5e-7}}, {0, {0.5, 0}}};
  SpringNet({{0, 1, 1}}, {true, true}, {}).relax(Atlas({{0, 1, 2, 3}}), {}, places);
  EXPECT_NEAR(places[0].uv.x(), 0.5, 1e-6);
  EXPECT_EQ(places[0].uv.y(), 0);
}

TEST(Layout, OneThatTheBudgetCouldNotPayForIsNotBegun) {
  const Scan grille =
      shapes::voxel_surface(31, [](int x, int y, int z) { return z == 0 && (x % 2 == 0 || y % 2 == 0); });
  const auto failure_of = [](const Scan& mesh, const LayoutOptions& options) {
    const Progress progress;
    progress.budget().grant(10);
    const Outcome<QuadLayout> layout = simplify_layout(mesh, options, progress);
    EXPECT_TRUE(progress.budget().has_refused());
    return layout ? "" : layout.failure().reason;
  };
  EXPECT_THAT(failure_of(grille, {}), HasSubstr("1350 patches or more, which is over the budget"));  // 225 handles
  EXPECT_THAT(failure_of(shapes::sphere(50, 3), {.patches = 1000}), HasSubstr("over the budget"));
}

}  // namespace
}  // namespace nurbify
