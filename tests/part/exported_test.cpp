#include "core/budget.h"
#include "core/random.h"
#include "features/exported/find_regions.h"
#include "features/exported/rounding.h"
#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "nurbify/report.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/solids.h"
#include "support/turned.h"

namespace nurbify {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

Scan rod(int sides, double radius = 10, double height = 8) {
  return turned({{0, -height / 2}, {radius, -height / 2}, {radius, height / 2}, {0, height / 2}}, sides);
}

TEST(ExportedPart, APolygonIsRoundFromTwelveSides) {
  for (const int sides : {4, 6, 8, 10}) EXPECT_EQ(types_in(fit(rod(sides))), (TypeCounts{sides + 2})) << sides;
  for (const int sides : {12, 50}) EXPECT_EQ(types_in(fit(rod(sides))), (TypeCounts{2, 1})) << sides;
}

TEST(ExportedPart, BlocksThatTouchAlongEdgesAndAtCornersKeepTheirPlanesAndTheirVolume) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    Scan mesh =
        shapes::voxel_surface(4, [&](int x, int y, int z) { return random_unit(16 * x + 4 * y + z, seed) < 0.7; });
    const double volume = signed_volume(mesh);
    if (seed % 3 == 0) flip(mesh);
    const FitResult result = fit(mesh, {.tolerance = Length{seed % 2 == 0 ? 0.2 : 0.005}});
    EXPECT_EQ(result.attempts.size(), result.bodies.size()) << seed;
    EXPECT_EQ(types_in(result), (TypeCounts{static_cast<int>(result.model.faces.size())})) << seed;
    EXPECT_LT(result.deviation.max, 1e-7) << seed;
    const auto imported = exported(result);
    EXPECT_TRUE(imported.valid()) << seed;
    EXPECT_NEAR(imported.volume(), volume, 1e-6) << seed;
  }
}

TEST(ExportedPart, ACavityMayTouchTheOutsideAtItsCorners) {
  const FitResult result = fit(shapes::voxel_surface(3, [](int x, int y, int z) { return x != y || y != z; }));
  EXPECT_EQ(result.cavities.size(), 1);
  const auto imported = exported(result);
  EXPECT_TRUE(imported.valid());
  EXPECT_NEAR(imported.volume(), 27 - 3, 1e-6);
}

TEST(ExportedPart, ADraftBetweenOppositeWallsIsRoundedToHalfADegree) {
  Scan wedge = shapes::voxel_surface(1, [](int, int, int) { return true; });
  for (Vec3& point : wedge.points)
    point = {20 * point.x(), 20 * point.y(), point.z() * (8 + 20 * point.x() * std::tan(radians(0.52)))};
  const auto is_the_draft = [](const Rounding& change) { return std::abs(change.nominal - 179.5) < 1e-9; };
  EXPECT_EQ(std::ranges::count_if(fit(wedge, {.round = 1}).roundings, is_the_draft), 1);
}

TEST(ExportedPart, ACircleThatIsNotFiniteIsRefused) {
  Model model = fit(rod(50)).model;
  for (Face& face : model.faces)
    for (EdgeUse& use : face.edges[0])
      if (use.curve) use.curve->x.y() = std::nan("");
  EXPECT_THAT([&] { tessellate(model, 0.1); }, testing::ThrowsMessage<ModelError>(testing::HasSubstr("not finite")));
}

TEST(ExportedPart, TwoChamfersAreNoTorus) {
  const double chamfer = 2 / std::sqrt(2.0);
  const Scan ring = turned({{0, 0},
                            {10, 0},
                            {10 + chamfer, chamfer},
                            {10 + chamfer, 2 + chamfer},
                            {10, 2 + 2 * chamfer},
                            {0, 2 + 2 * chamfer}},
                           48);
  EXPECT_EQ(types_in(fit(ring)), (TypeCounts{2, 1, 2}));
}

TEST(ExportedPart, LoopsThatTouchAreMeshedRightlyDespiteRounding) {
  for (int corner = 0; corner < 4; ++corner) {
    const Scan boss_at_notch = shapes::voxel_surface(7, [&](int x, int y, int z) {
      const int i = corner % 2 ? 6 - x : x, j = corner / 2 ? 6 - y : y;
      return z == 0 ? i > 1 || j > 1 : z == 1 && i >= 2 && i < 5 && j >= 2 && j < 6;
    });
    const Model exact = fit(boss_at_notch).model;
    for (const Vec2& error : {Vec2(1e-15, 0), Vec2(-1e-15, 0), Vec2(0, 1e-15), Vec2(0, -1e-15)}) {
      Model model = exact;
      const auto top = std::ranges::find_if(model.faces, [](const Face& face) { return face.loops.size() == 2; });
      ASSERT_NE(top, model.faces.end());
      for (Curve2& curve : top->loops[1])
        for (Vec2& point : curve.points) point += error;
      EXPECT_NEAR(surface_area(tessellate(model, 0.01)), surface_area(boss_at_notch), 1e-9);
    }
  }
}

TEST(ExportedPart, PoseAndScaleChangeNothing) {
  for (const double scale : {0.04, 1.0, 25.0}) {
    const FitResult result = fit(shapes::transformed(bush(36, 4), shapes::random_motion(3, scale)));
    EXPECT_EQ(types_in(result), (TypeCounts{2, 2, 1, 0, 1}));
    EXPECT_THAT(radii_in(result), Pointwise(DoubleNear(1e-7 * scale), {5 * scale, 8 * scale, 20 * scale}));
    for (const Feature& feature : result.features) EXPECT_LT(feature.axis.cross(result.features[0].axis).norm(), 1e-12);
    EXPECT_TRUE(exported(result).valid());
    EXPECT_TRUE(exported(result, "model.igs").valid());
  }
}

TEST(ExportedPart, RoundingThatAMoveHasHiddenIsFound) {
  Scan mesh = shapes::transformed(bush(36, 4), shapes::random_motion(1));
  for (Vec3& point : mesh.points) point = (point * 1e4).array().round() / 1e4;
  EXPECT_EQ(types_in(fit(shapes::transformed(mesh, shapes::random_motion(2)))), (TypeCounts{2, 2, 1, 0, 1}));
}

TEST(ExportedPart, ACylinderOverItsChordsIsNoMiss) {
  const FitResult result = fit(rod(12));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_NEAR(result.max_from_mesh.value_or(0), 10 * (1 - std::cos(pi / 12)), 0.01);
  EXPECT_NEAR(exported(result).volume(), 800 * pi, 1e-3);
}

TEST(ExportedPart, CavitiesAndSeparateBodiesAreKept) {
  const Scan apart = shapes::transformed(rod(6), Eigen::Affine3d(Eigen::Translation3d(50, 0, 0)));
  const FitResult result = fit(shapes::joined(shapes::joined(rod(32), rod(32, 5, 4)), apart));
  EXPECT_EQ(result.cavities.size(), 1);
  EXPECT_THAT(summary(result), testing::HasSubstr("cavity of 3 faces"));
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 2);
  EXPECT_NEAR(model.volume(), 700 * pi + 1200 * std::sqrt(3.0), 1e-2);
}

HalfEdgeMesh subdivided_at_unit_size(const Scan& mesh) {
  Scan finer{mesh.points};
  std::map<std::pair<int, int>, int> middles;
  const auto middle = [&](int a, int b) {
    const auto [entry, is_new] = middles.try_emplace(std::minmax(a, b), finer.points.size());
    if (is_new) finer.points.emplace_back((mesh.points[a] + mesh.points[b]) / 2);
    return entry->second;
  };
  for (const auto& [a, b, c] : mesh.triangles) {
    const int ab = middle(a, b), bc = middle(b, c), ca = middle(c, a);
    finer.triangles.insert(finer.triangles.end(), {{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}});
  }
  return shapes::transformed(finer, Eigen::Affine3d(Eigen::Scaling(1 / diagonal(mesh))));
}

TEST(ExportedPart, SubdividingMakesNoExportOfAScanAndNoScanOfAnExport) {
  EXPECT_FALSE(looks_exported(subdivided_at_unit_size(shapes::noisy(shapes::sphere(10, 4), 0.02)), 2e-7));
  EXPECT_TRUE(looks_exported(subdivided_at_unit_size(rod(32)), 2e-7));
}

TEST(ExportedPart, GuessesOnAGentleSheetGrowOverEachFacetOnlyAFewTimes) {
  const auto gentle = [](double u, double v) {
    return Vec3(0.7 * u, 0.7 * v, 0.03 * u * u + 0.004 * std::sin(5 * u + 3 * v));
  };
  const HalfEdgeMesh sheet(shapes::mesh(gentle, {50, 50}));
  const Progress progress;
  find_exported_regions(sheet, 2e-7, 5e-3, progress);
  Budget limit;
  limit.spend(Work::grown_facet, 50.0 * sheet.triangles.size());
  EXPECT_LT(progress.budget().spent(), limit.spent());
}

TEST(ExportedPart, AnOpenShellHasRoundRims) {
  const FitResult result = fit(turned({{5, 0}, {10, 0}, {10, 8}, {14, 12}}, 32), {.holes = Holes::keep});
  EXPECT_EQ(types_in(result), (TypeCounts{1, 1, 1}));
  EXPECT_NEAR(exported(result).area(), pi * (75 + 160 + 24 * 4 * std::sqrt(2.0)), 1e-3);
}

TEST(ExportedPart, MissingFlippedAndLooseTrianglesAreMended) {
  const Scan sound = bush(36, 4);
  Scan soup;
  for (std::size_t t = 1; t < sound.triangles.size(); ++t) {
    const int first = static_cast<int>(soup.points.size());
    for (const int vertex : sound.triangles[t]) soup.points.push_back(sound.points[vertex]);
    soup.triangles.push_back({first, first + 1 + (t % 50 == 0), first + 2 - (t % 50 == 0)});
  }
  const FitResult result = fit(soup);
  EXPECT_EQ(types_in(result), (TypeCounts{2, 2, 1, 0, 1}));
  EXPECT_EQ(exported(result).solids(), 1);
}

TEST(ExportedPart, LooseVerticesOnARimCostNoFace) {
  Scan mesh = bush(36, 4);
  for (int k = 0; k < 36; k += 5) mesh.points[k].x() += 0.003;
  EXPECT_EQ(types_in(fit(mesh)), (TypeCounts{2, 2, 1, 0, 1}));
}

TEST(ExportedPart, AFreeFormRegionLeavesTheRestExact) {
  Scan mesh = rod(40, 10, 30);
  for (Vec3& point : mesh.points)
    point.z() +=
        point.z() > 0 ? std::sin(point.x() / 4) * std::cos(point.y() / 5) + 1 / (1 + point.head<2>().norm()) : 0;
  const FitResult result = fit(mesh);
  EXPECT_THAT(radii_in(result), testing::Contains(DoubleNear(10, 1e-6)));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_TRUE(exported(result).valid());
}

// The later seeds have holes that touch an edge, skewed fillets, crossing bores, grazing edges, a mitred torus and ball
// corners.
TEST(ExportedPart, RandomPartsComeBackAsTheyWereBuilt) {
  for (const int seed : {1, 2, 4, 5, 6, 7, 13, 29, 39, 181, 321, 510, 514}) {
    const RandomPart part = random_part(seed);
    const FitResult result = fit(part.mesh);
    EXPECT_EQ(difference(part, result), "") << seed << ": " << part.recipe;
    const ImportedModel model = exported(result);
    EXPECT_TRUE(model.valid()) << seed;
    EXPECT_NEAR(model.volume() / part.volume, 1, 1e-3) << seed;
  }
}

}  // namespace
}  // namespace nurbify
