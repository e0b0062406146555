// Each step of cleaning, on shapes whose truth is known.
#include "nurbify/clean.h"

#include <gmock/gmock.h>

#include "clean/connect_points.h"
#include "clean/holes/close_notches.h"
#include "clean/holes/fill_holes.h"
#include "clean/mls.h"
#include "clean/surgery.h"
#include "clean/two_colours.h"
#include "core/random.h"
#include "mesh/crossings.h"
#include "mesh/topology.h"
#include "support/shapes.h"
#include "support/solids.h"

namespace nurbify {
namespace {

using shapes::plate;
using testing::Contains;
using testing::HasSubstr;

// Bodies, borders and the Euler number, of a mesh that must be an oriented manifold.
using Topology = std::array<int, 3>;
constexpr Topology ball{1, 0, 2}, ring{1, 0, 0}, disc{1, 1, 1};

Topology topology_of(const Scan& mesh) {
  HalfEdgeMesh oriented = mesh;
  if (find_non_manifold(mesh).any() || !orient_consistently(oriented) || oriented.triangles != mesh.triangles)
    return {-1, -1, -1};
  return {static_cast<int>(split_bodies(mesh).size()), static_cast<int>(border_loops(mesh).size()), euler_number(mesh)};
}

double off_torus(const Vec3& point) { return std::hypot(point.head<2>().norm() - 60, point.z()) - 20; }

template <class Error>
double rms(std::span<const Vec3> points, const Error& error) {
  double sum = 0;
  for (const Vec3& point : points) sum += square(error(point));
  return std::sqrt(sum / static_cast<double>(points.size()));
}

bool outside_spot(double u, double v) { return std::hypot(3 * (u - 0.5), v - 0.5) > 0.12; }

TEST(Mls, ReproducesQuadraticsAndIsAProjection) {
  const auto bowl = [](double u, double v) {
    return Vec3(u - 0.5, v - 0.5, 0.3 * (square(u - 0.5) + square(v - 0.5)));
  };
  const Scan grid = shapes::mesh(bowl, {20, 20});
  const MlsPoint bottom = project_onto_surface({0, 0, 0.05}, grid.points, 0.4);
  EXPECT_LT(bottom.point.norm(), 1e-5);
  EXPECT_NEAR(std::abs(bottom.normal.z()), 1, 1e-9);

  const Scan noisy = shapes::noisy(grid, 0.01);
  const Vec3 once = project_onto_surface({0.1, 0.05, 0.08}, noisy.points, 0.3).point;
  EXPECT_LT((project_onto_surface(once, noisy.points, 0.3).point - once).norm(), 2e-4);
}

TEST(Mls, ProjectsOntoAHelix) {
  std::vector<Vec3> helix;
  for (int i = -20; i <= 20; ++i) helix.emplace_back(std::cos(0.02 * i), std::sin(0.02 * i), 0.01 * i);
  EXPECT_LT((project_onto_curve({1.05, 0, 0}, helix, 0.4) - Vec3(1, 0, 0)).norm(), 1e-3);
}

TEST(Denoise, LowersNoiseWithoutShrinking) {
  for (const Scan& scan : {shapes::mesh(shapes::torus, {200, 70, true, true}), shapes::cloud(shapes::torus, 14000)}) {
    const Scan smooth = clean(shapes::noisy(scan, 0.15), {.denoise = true}).scan;
    EXPECT_LT(rms(smooth.points, off_torus), 0.065);
    double mean = 0;
    for (const Vec3& point : smooth.points) mean += off_torus(point) / static_cast<double>(smooth.points.size());
    EXPECT_NEAR(mean, 0, 0.01);
  }
}

TEST(Denoise, TurnsNoTriangleOver) {
  const Scan noisy = shapes::noisy(shapes::mesh(plate, {50, 50}), 0.2);
  const Scan smooth = clean(noisy, {.denoise = true, .smooth_boundary = true, .radius = Length{15}}).scan;
  for (const Triangle& triangle : smooth.triangles) ASSERT_GT(area_vector(smooth, triangle).z(), 0);
}

TEST(Denoise, KeepsTheSidesOfAThinWallApart) {
  Scan back = shapes::mesh([](double u, double v) { return Vec3(100 * u, 100 * v, -1); }, {});
  flip(back);
  const Scan smooth =
      clean(shapes::joined(shapes::mesh(plate, {}), back), {.denoise = true, .radius = Length{10}}).scan;
  EXPECT_LT(rms(smooth.points, [](const Vec3& point) { return std::abs(point.z() + 0.5) - 0.5; }), 1e-9);
}

TEST(Outliers, GoAndTheSurfaceStays) {
  Scan scan = shapes::cloud(shapes::torus, 10000);
  for (int i = 0; i < 20; ++i) scan.points.emplace_back(200 * random_unit(i, 1), 200 * random_unit(i, 2), 35 + 5 * i);
  const Scan kept = clean(scan, {.remove_outliers = true}).scan;
  EXPECT_GT(kept.points.size(), 9990);
  EXPECT_LT(rms(kept.points, off_torus), 1e-9);
}

TEST(Outlines, AreSmoothedAndKeepTheirCorners) {
  const Scan truth = shapes::mesh(plate, {60, 60}), noisy = shapes::noisy(truth, 0.15);
  const std::vector<int> border = border_loops(truth)[0];
  const auto off_square = [](const Vec3& p) { return std::max(std::abs(p.x() - 50), std::abs(p.y() - 50)) - 50; };
  for (const auto& corners : {std::vector<Vec3>{}, {plate(0, 0), plate(1, 0), plate(1, 1), plate(0, 1)}}) {
    const Scan smooth = clean(noisy, {.smooth_boundary = true, .corners = corners}).scan;
    EXPECT_LT(rms(pick(smooth.points, border), off_square), 0.7 * rms(pick(noisy.points, border), off_square));
    EXPECT_EQ(smooth.points.front(), noisy.points.front());
    EXPECT_EQ(smooth.points.back(), noisy.points.back());
  }
}

TEST(Holes, FollowTheSurroundingCurvature) {
  const Scan holed = shapes::mesh(shapes::torus, {200, 70, true, true}, outside_spot);
  const CleanResult result = clean(holed, {.fill_holes = true});
  EXPECT_THAT(result.cleaning, testing::ElementsAre("filled 1 hole by an advancing front"));
  EXPECT_EQ(topology_of(result.scan), ring);
  const auto added = std::span(result.scan.points).subspan(holed.points.size());
  EXPECT_GT(added.size(), 60);
  EXPECT_LT(rms(added, off_torus), 0.5);  // a flat lid would be 3 off
}

TEST(Holes, CloseThoughTheyProjectOntoNoPlane) {
  const auto outside_band = [](double u, double v) { return std::abs(u - 0.5) > 0.012 || std::abs(v - 0.5) > 0.4; };
  const Scan filled =
      clean(shapes::mesh(shapes::torus, {200, 70, true, true}, outside_band), {.fill_holes = true}).scan;
  EXPECT_EQ(topology_of(filled), ring);
  for (const Vec3& point : filled.points) ASSERT_LT(std::abs(off_torus(point)), 0.3);
}

TEST(Holes, ThatTheFrontCannotCloseAreSpannedAndReported) {
  const auto pipe = [](double u, double v) { return Vec3(std::cos(2 * pi * u), std::sin(2 * pi * u), 20 * v); };
  const CleanResult result = clean(shapes::mesh(pipe, {30, 100, true}), {.fill_holes = true});
  EXPECT_THAT(result.cleaning, Contains(HasSubstr("2 holes by a faired membrane")));
  EXPECT_EQ(topology_of(result.scan), ball);
}

TEST(Holes, OfAnyShapeClose) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    Scan mesh = shapes::sphere(10, 4);
    int index = 0;
    std::erase_if(mesh.triangles, [&](const Triangle&) { return random_unit(index++, seed) < 0.15; });
    // Islands inside the holes may stay, as bodies of their own.
    EXPECT_EQ(topology_of(split_bodies(clean(mesh, {.fill_holes = true}).scan)[0]), ball) << seed;
  }
}

TEST(Holes, AreToldFromOutlinesAndCutOuts) {
  const auto outside_dot = [](double u, double v) { return std::hypot(u - 0.5, v - 0.5) > 0.04; };
  const Scan sheet = shapes::mesh(shapes::sheet, {}, outside_dot);
  const Scan whole = shapes::mesh(shapes::torus, {60, 40, true, true}, outside_dot);
  EXPECT_EQ(sort_borders(sheet, Holes::automatic).to_fill.size(), 0);
  EXPECT_EQ(sort_borders(sheet, Holes::fill).to_fill.size(), 1);
  EXPECT_EQ(sort_borders(whole, Holes::automatic).to_fill.size(), 1);
  EXPECT_EQ(sort_borders(whole, Holes::keep).to_fill.size(), 0);
}

TEST(Holes, InACloudGetPoints) {
  const Scan holed = shapes::cloud(shapes::torus, 15000, outside_spot);
  const Scan filled = clean(holed, {.fill_holes = true}).scan;
  EXPECT_TRUE(filled.triangles.empty());
  ASSERT_GT(filled.points.size(), holed.points.size() + 20);
  EXPECT_LT(rms(std::span(filled.points).subspan(holed.points.size()), off_torus), 0.7);
}

TEST(Repair, LeavesASoundMeshAlone) {
  const Scan solid = shapes::random_solid(2, 1);
  const CleanResult result = clean(solid);
  EXPECT_THAT(result.cleaning, testing::IsEmpty());
  EXPECT_EQ(result.scan.points, solid.points);
  EXPECT_EQ(result.scan.triangles, solid.triangles);
}

TEST(Repair, MakesASolidOfASoup) {
  const Scan sphere = shapes::sphere(10, 3);
  Scan soup;
  for (const auto& [a, b, c] : sphere.triangles) {
    const int first = static_cast<int>(soup.points.size());
    soup.points.insert(soup.points.end(), {sphere.points[a], sphere.points[b], sphere.points[c]});
    soup.triangles.push_back(first % 4 == 0 ? Triangle{first, first + 2, first + 1}
                                            : Triangle{first, first + 1, first + 2});
  }
  soup.triangles.insert(soup.triangles.end(), {soup.triangles[5], {0, 0, 1}});
  soup.points.emplace_back(1, 2, 3);
  const Scan mended = clean(shapes::noisy(soup, 1e-7)).scan;
  EXPECT_EQ(topology_of(mended), ball);
  EXPECT_NEAR(signed_volume(mended), signed_volume(sphere), 1e-2);
}

TEST(Repair, DropsAFinAndKeepsASmallBody) {
  Scan mesh = shapes::sphere(10, 5);
  const Triangle base = mesh.triangles[0];
  mesh.triangles.push_back({base[0], base[1], static_cast<int>(mesh.points.size())});
  mesh.points.emplace_back(1.03 * mesh.points[base[0]]);
  const Scan bead = shapes::transformed(shapes::sphere(0.02, 2), Eigen::Affine3d(Eigen::Translation3d(12, 0, 0)));
  const CleanResult result = clean(shapes::joined(mesh, bead));
  EXPECT_THAT(result.cleaning, Contains("dropped 1 tiny loose fragment"));
  EXPECT_EQ(topology_of(result.scan), (Topology{2, 0, 4}));
}

TEST(Repair, MakesAManifoldOfAnyTriangles) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    Scan mesh = shapes::cloud(shapes::torus, 30, {}, seed);
    const auto any = [&](int i) { return static_cast<int>(30 * random_unit(i, seed)); };
    for (int t = 0; t < 150; ++t) mesh.triangles.push_back({any(3 * t), any(3 * t + 1), any(3 * t + 2)});
    EXPECT_GT(topology_of(clean(mesh).scan)[0], 0) << seed;
  }
}

TEST(Repair, RemovesOnlyTheSmallHandle) {
  HalfEdgeMesh slab = shapes::voxel_surface(
      24, [](int x, int y, int z) { return z < 3 && !(x == 4 && y == 4) && !(x > 10 && x < 19 && y > 10 && y < 19); });
  Tally tally;
  remove_small_handles(slab, 6, tally);
  EXPECT_EQ(tally[Tally::handles], 1);
  EXPECT_EQ(topology_of(slab), ring);
}

TEST(Repair, RemovesASmallSelfIntersection) {
  Scan mesh = shapes::noisy(shapes::mesh(plate, {100, 100}), 0.01);
  mesh.points[5100] += Vec3(2.3, 0.4, 0.3);
  mesh.points[5101] += Vec3(2.3, -0.4, -0.3);
  ASSERT_FALSE(find_crossing_triangles(mesh).empty());
  const Scan mended = clean(mesh).scan;
  EXPECT_TRUE(find_crossing_triangles(mended).empty());
  EXPECT_EQ(topology_of(mended), disc);
}

TEST(MeshCloud, ClosesNoisyUnevenAndLineScannedClouds) {
  const auto uneven = [](double u, double v) { return shapes::torus(u * (0.2 + 0.8 * u), v); };
  const Scan lines{shapes::mesh(shapes::torus, {70, 300, true, true}).points};
  for (const Scan& cloud : {shapes::noisy(shapes::cloud(shapes::torus, 15000), 0.3), shapes::cloud(uneven, 10000),
                            shapes::noisy(lines, 0.02)}) {
    const Scan mesh = clean(cloud, {.mesh = true}).scan;
    EXPECT_EQ(topology_of(mesh), ring);
    EXPECT_NEAR(signed_volume(mesh) / (2 * square(pi) * 60 * 400), 1, 0.03);
  }
}

TEST(MeshCloud, LeavesOutPointsThatFillAVolume) {
  Scan cloud = shapes::cloud(shapes::torus, 20000);
  for (int i = 0; i < 2000; ++i)
    cloud.points.emplace_back(20 * Vec3(random_unit(i, 1), random_unit(i, 2), random_unit(i, 3) + 2));
  EXPECT_EQ(topology_of(clean(cloud, {.mesh = true}).scan), ring);
}

TEST(MeshCloud, LeavesOutlinesAndDepthJumpsOpen) {
  const auto step = [](double u, double v) { return Vec3(100 * u, 100 * v, u > 0.5 ? 15 : 0); };
  const Scan mesh = clean({shapes::mesh(step, {61, 61}).points}, {.mesh = true}).scan;
  EXPECT_EQ(topology_of(mesh), (Topology{2, 2, 2}));
  EXPECT_EQ(topology_of(clean(shapes::cloud(shapes::sheet, 5000), {.mesh = true}).scan), disc);
}

TEST(TwoColours, FindsAPlantedSplitThoughSomeLinksLie) {
  constexpr int side = 40;
  const auto is_inside = [](int node) { return std::hypot(node / side - 20, node % side - 15) < 11; };
  std::vector<SignedLink> links;
  for (int node = 0; node < side * (side - 1); ++node) {
    for (const int other : {node + 1, node + side}) {
      const double truth = is_inside(node) == is_inside(other) ? 1 : -1, chance = random_unit(links.size());
      links.push_back({node, other, chance < 0.1 ? -0.3 * truth : (0.4 + chance) * truth});
    }
  }
  const std::vector<char> colours = two_colours(side * side, links);
  int wrong = 0;
  for (int node = 0; node < side * (side - 1); ++node) wrong += (colours[node] != colours[0]) != is_inside(node);
  EXPECT_LE(wrong, 3);
}

TEST(MeshCloud, ClosesWhatTheFrontLeavesOpenOnlyIfThatIsLittle) {
  const auto connected = [](const Scan& cloud) {
    return Scan{cloud.points, connect_points(cloud, std::vector<double>(cloud.points.size(), 9))};
  };
  const Scan ring_with_gap = connected(shapes::cloud(shapes::torus, 15000, outside_spot));
  EXPECT_TRUE(is_closed(ring_with_gap));
  EXPECT_NEAR(signed_volume(ring_with_gap) / (2 * square(pi) * 60 * 400), 1, 0.03);
  const Scan half_ring = connected(shapes::cloud(shapes::torus, 15000, [](double, double v) { return v < 0.5; }));
  EXPECT_FALSE(is_closed(half_ring));
}

TEST(MeshCloud, IsTheSameWhereverItsMemoryLies) {
  const Scan cloud = shapes::noisy(shapes::cloud(shapes::torus, 4000, outside_spot), 0.4);
  const std::vector<double> reach(cloud.points.size(), 25);
  const std::vector<Triangle> first = connect_points(cloud, reach);
  for (unsigned seed = 0; seed < 4; ++seed) {
    // Blocks that are freed in a random order come back in one.
    std::vector<std::vector<char>> blocks;
    for (int i = 0; i < 40000; ++i) blocks.emplace_back(16 + 8 * (i % 400 == 0 ? i / 8 : i % 24));
    for (const int i : random_subset(blocks.size(), blocks.size() / 2, seed)) blocks[i] = std::vector<char>();
    EXPECT_TRUE(connect_points(cloud, reach) == first) << seed;
  }
}

TEST(Clean, IsTheSameOnAnyNumberOfThreads) {
  const Scan cloud = shapes::noisy(shapes::cloud(shapes::torus, 8000, outside_spot), 0.1);
  const auto on = [&](int threads) {
    return clean(cloud, {.denoise = true, .mesh = true, .fill_holes = true, .threads = threads}).scan;
  };
  const Scan one = on(1), three = on(3);
  EXPECT_EQ(one.points, three.points);
  EXPECT_EQ(one.triangles, three.triangles);
}

TEST(Notches, AreClosedInAFrayedBorderAndALoneSlotStays) {
  const auto teeth = [](double u, double v) { return v < 0.9 || static_cast<int>(100 * u) % 3 != 1; };
  HalfEdgeMesh comb = shapes::mesh(plate, {100, 100}, teeth);
  const std::vector<Vec3> points = comb.points;
  Tally tally;
  close_notches(comb, 0.14, tally);
  EXPECT_EQ(tally[Tally::frayed_borders], 1);
  EXPECT_EQ(comb.points, points);
  EXPECT_EQ(topology_of(comb), disc);
  EXPECT_NEAR(surface_area(comb), 100 * 100, 1e-6);

  HalfEdgeMesh slotted =
      shapes::mesh(plate, {100, 100}, [](double u, double v) { return v < 0.9 || std::abs(u - 0.5) > 0.01; });
  const std::vector<Triangle> triangles = slotted.triangles;
  close_notches(slotted, 0.14, tally);
  EXPECT_EQ(slotted.triangles, triangles);
}

}  // namespace
}  // namespace nurbify
