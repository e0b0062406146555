#include "brep/brep.h"
#include "brep/deviation.h"
#include "brep/face_surface.h"
#include "kernel/random_part.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/parts.h"
#include "support/scanner.h"
#include "support/turned.h"

namespace nurbify {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

// A flat foot, a shank of radius 10 and a bore of radius 4, under a top that is sculpted.
Scan knob(int sides, int rings) {
  std::vector<Vec2> profile{{4, 0}, {10, 0}};
  for (int ring = 0; ring <= rings; ++ring) profile.emplace_back(10 - 6.0 * ring / rings, 15);
  profile.emplace_back(4, 0);
  Scan mesh = turned(profile, sides);
  for (Vec3& point : mesh.points)
    point.z() += point.z() > 0 ? 1.5 * std::sin(point.x() / 4) * std::cos(point.y() / 5 + 0.3) : 0;
  return mesh;
}

void expect_knob(const FitResult& result, double accuracy, std::size_t most_faces) {
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result), (TypeCounts{1, 2}));
  EXPECT_THAT(radii_in(result), ElementsAre(DoubleNear(4, accuracy), DoubleNear(10, accuracy)));
  EXPECT_LE(result.model.faces.size(), most_faces);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.euler_number(), 0);
  EXPECT_LT(model.edge_tolerance(), 0.05 * result.tolerance);
  EXPECT_NEAR(model.volume() / (15 * pi * 84), 1, 0.003);
  EXPECT_TRUE(model.cut_with_box({Vec3(-20, -20, -5), Vec3(2, 3, 30)}).valid);
}

TEST(MixedPart, TheSculptedTopOfAnExportIsOneSplineWithAHole) { expect_knob(fit(knob(60, 8)), 1e-6, 4); }

TEST(MixedPart, AScanOfItKeepsItsExactFaces) { expect_knob(fit(scanned(knob(240, 30), {.spacing = 6e-3})), 0.02, 8); }

// By how much a fit's distances exceed the true ones, and those that settle for any face within its tolerance.
Vec2 excess_of_distances(const Scan& scan, const FitResult& result) {
  const Brep brep = to_brep(result.model);
  const std::vector<double> least = distances_to(brep, scan.points, 0, {}),
                            loose = distances_to(brep, scan.points, result.tolerance, {});
  Vec2 excess = Vec2::Zero();
  for (std::size_t i = 0; i < least.size(); ++i)
    excess = excess.cwiseMax(Vec2(result.distances[i] - least[i], loose[i] - least[i]));
  return excess;
}

TEST(MixedPart, ALooseToleranceDoesNotSwellTheDistancesBesideEdgesOrCreases) {
  const Scan part = scanned(knob(240, 30), {.spacing = 6e-3}), block = shapes::block({24, 20, 16}, 70);
  for (const auto& [scan, shape] : {std::pair(part, Shape::part), std::pair(block, Shape::network)}) {
    const FitResult result = fit(scan, {.tolerance = Length{0.4}, .shape = shape, .merge = shape == Shape::network});
    ASSERT_EQ(result.bodies[0].shape, shape);
    const Vec2 excess = excess_of_distances(scan, result);
    EXPECT_LT(excess[0], 2 * result.noise + 1e-3);
    EXPECT_GT(excess[1], 2 * result.noise + 0.05);
  }
}

TEST(MixedPart, AThreadOfSliversCostsNoExactFace) {
  const RandomPart part = random_part(242, false, true);
  ASSERT_TRUE(part.recipe.starts_with("revolution, thread"));
  const FitResult result = fit(part.mesh);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(result.features.size(), part.faces.size());
  EXPECT_LE(result.model.faces.size(), 2 * part.all_faces);
  EXPECT_EQ(result.attempts.size(), 1);
}

TEST(MixedPart, ATorusThatOnlyPassesThroughTheVerticesOfAChamferIsGivenUp) {
  const RandomPart part = random_part(5060, false, true);
  ASSERT_TRUE(part.recipe.starts_with("cam, thread, chamfer"));
  const FitResult result = fit(part.mesh);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result)[0], 8);
  EXPECT_EQ(types_in(result)[4], 0);
}

TEST(MixedPart, AMostlyFreeFormScanKeepsItsFlatsThoughTheirEdgesAreObtuse) {
  const RandomPart part = random_part(5178, true, true);
  ASSERT_TRUE(part.recipe.starts_with("contour, boss"));
  const FitResult result = fit(scanned(part.mesh, {.spacing = 3e-3, .warp = 2e-4, .seed = 5178}));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result)[0], 3);
  EXPECT_LE(result.model.faces.size(), 4 * part.all_faces);
}

TEST(MixedPart, AGentleContourThatIsGrownFirstDoesNotHideTheFlats) {
  const RandomPart part = random_part(7139, true, true);
  ASSERT_TRUE(part.recipe.starts_with("contour, pocket"));
  const FitResult result = fit(scanned(part.mesh, {.spacing = 3e-3, .seed = 7139, .views = views_all_round()}));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result), (TypeCounts{7, 4}));
}

TEST(MixedPart, AScannedFlatThatOverrunsItsFilletStillJoinsItSmoothly) {
  constexpr double fillet = 2.5, top = 10;
  std::vector<Vec2> profile{{0, 0}, {12, 0}};
  for (int step = 0; step <= 24; ++step)
    profile.emplace_back(Vec2(12 - fillet, top - fillet) +
                         fillet * Vec2(std::cos(step * pi / 48), std::sin(step * pi / 48)));
  profile.emplace_back(0, top);
  const Scan oval = shapes::transformed(turned(profile, 240), Eigen::Affine3d(Eigen::Scaling(1.5, 1.0, 1.0)));
  const FitResult result = fit(scanned(oval, {.spacing = 4e-3}));
  ASSERT_EQ(result.bodies[0].shape, Shape::part);
  EXPECT_TRUE(result.tolerance_met);
  const Brep brep = to_brep(result.model);
  int round_the_top = 0;
  for (const Brep::Edge& edge : brep.edges) {
    if (std::min(brep.vertices[edge.from].z(), brep.vertices[edge.to].z()) < top - 0.1) continue;
    const auto normal = [&](const Brep::Use& use) {
      const Curve2& curve = brep[use].curve;
      return FaceSurface(brep.faces[use.face]).normal(evaluate(curve, (curve.knots.start() + curve.knots.end()) / 2));
    };
    EXPECT_LT(angle_between(normal(edge.first), normal(edge.second)), radians(1));
    ++round_the_top;
  }
  EXPECT_GT(round_the_top, 0);
}

TEST(MixedPart, TheJaggedEdgesOfACloudDoNotBreakUpItsLoft) {
  const RandomPart part = random_part(9109, true, true);
  ASSERT_TRUE(part.recipe.starts_with("loft, cross bore"));
  const FitResult result = fit(sampled(part.mesh, {.spacing = 3e-3, .seed = 9109}));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LE(result.model.faces.size(), 4 * part.all_faces);
}

TEST(MixedPart, ACloudIsClosedAlongItsKnifeEdges) {
  const RandomPart part = random_part(9125, true, true);
  const FitResult result = fit(sampled(part.mesh, {.spacing = 3e-3, .seed = 9125}));
  ASSERT_EQ(result.bodies.size(), 1);
  EXPECT_EQ(result.bodies[0].shape, Shape::part);
  EXPECT_NEAR(exported(result).volume() / part.volume, 1, 0.01);
}

TEST(MixedPart, AConeThatMissesItsPointsIsFreedAndTheFlatsStay) {
  const RandomPart part = random_part(9142, true, true);
  ASSERT_TRUE(part.recipe.starts_with("contour, chamfer"));
  const FitResult result = fit(scanned(part.mesh, {.spacing = 3e-3, .warp = 2e-4, .seed = 9142}));
  EXPECT_TRUE(result.tolerance_met);
  const Recovery recovery = recovery_of(part, result, true);
  EXPECT_GE(recovery.recovered, 0.7 * recovery.owed);
}

TEST(MixedPart, NoFaceIsKeptThatTheKernelWouldDivideAsItReadsIt) {
  const RandomPart part = random_part(6138, true, true);
  ASSERT_TRUE(part.recipe.ends_with("cross bore; fine, text, posed"));
  const FitResult result = fit(scanned(part.mesh, {.spacing = 3e-3, .warp = 2e-4, .seed = 6138}));
  const ImportedModel model = exported(result);
  EXPECT_EQ(model.solids(), 1);
  EXPECT_EQ(model.faces(), result.model.faces.size());
}

TEST(MixedPart, TheFlankOfACamIsWrittenAsAnExtrusion) {
  Scan cam = turned({{4, 0}, {15, 0}, {15, 8}, {4, 8}, {4, 0}}, 120);
  for (Vec3& point : cam.points)
    if (point.head<2>().norm() > 5) point.head<2>() *= 1 + 0.12 * std::sin(3 * std::atan2(point.y(), point.x()));
  for (const Unit unit : {Unit::millimetre, Unit::inch}) {
    const FitResult result = fit(cam, {.unit = unit});
    EXPECT_LE(result.model.faces.size(), 9);
    const ScratchFolder folder;
    write_model(result.model, {folder / "cam.step"}, {.tolerance = result.tolerance});
    EXPECT_NE(folder.read("cam.step").find("SURFACE_OF_LINEAR_EXTRUSION"), std::string::npos);
    const ImportedModel model(folder / "cam.step");
    const double scale = unit == Unit::inch ? 25.4 : 1;
    EXPECT_TRUE(model.valid());
    EXPECT_LT(model.edge_tolerance(), 0.05 * scale * result.tolerance);
    // The kernel integrates an extrusion without regard to its knots, and so only roughly.
    const double section = pi * (225 * (1 + square(0.12) / 2) - 16);
    EXPECT_NEAR(model.volume() / std::pow(scale, 3) / (8 * section), 1, 0.01);
    EXPECT_NEAR(std::ranges::max(result.features, {}, &Feature::area).area / section, 1, 1e-3);
    EXPECT_LT(compare(cam, read_model(folder / "cam.step", unit)).deviation.max, result.tolerance);
  }
}

void expect_all_exact_faces(int seed, const std::string& feature) {
  const RandomPart part = random_part(seed, false, true);
  ASSERT_THAT(part.recipe, testing::HasSubstr(feature));
  const FitResult result = fit(part.mesh);
  EXPECT_TRUE(result.tolerance_met);
  const Recovery recovery = recovery_of(part, result, false);
  EXPECT_EQ(recovery.recovered, recovery.owed);
  EXPECT_LE(result.model.faces.size(), 3 * part.all_faces);
}

TEST(MixedPart, TheSteepFacetsOfACoarseThreadAreNoEdges) { expect_all_exact_faces(5019, "thread"); }

TEST(MixedPart, ABoreThatGrazesAContourStaysACylinder) { expect_all_exact_faces(6000, "contour"); }

TEST(MixedPart, ACreaseThatFadesOutIsAnEdge) {
  std::vector<Vec2> profile{{0, 0}, {10, 0}};
  for (int ring = 0; ring <= 20; ++ring) profile.emplace_back(10 - ring / 2.0, 5);
  Scan peg = turned(profile, 80);
  for (Vec3& point : peg.points)
    point.z() -= point.z() > 0 ? 0.5 * std::abs(point.x()) * (1 - point.head<2>().squaredNorm() / 100) : 0;
  const FitResult result = fit(peg);
  EXPECT_TRUE(result.tolerance_met);
  const Brep brep = to_brep(result.model);
  EXPECT_TRUE(std::ranges::any_of(brep.edges, [&](const Brep::Edge& edge) {
    return edge.crease && !brep.faces[edge.first.face].exact && !brep.faces[edge.second.face].exact;
  }));
  EXPECT_LT(result.deviation.max, result.tolerance / 2);
}

TEST(MixedPart, ALetterThatMissesTheToleranceIsMendedAloneAndNotKeptAsFacets) {
  const RandomPart part = random_part(9003, false, true);
  ASSERT_THAT(part.recipe, testing::HasSubstr("letter"));
  const FitResult result = fit(part.mesh);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LE(result.model.faces.size(), 2 * part.all_faces);
}

TEST(MixedPart, SingleTrianglesOfAContourAreNoFlats) { expect_all_exact_faces(9219, "contour"); }

TEST(MixedPart, ACoarseCamMayBulgeBetweenItsVertices) { expect_all_exact_faces(7044, "cam"); }

TEST(MixedPart, AWallThinnerThanTheChordsIsNoCrossing) { expect_all_exact_faces(4258, "letter"); }

TEST(MixedPart, TheCurveBetweenTwoSplinesIsKeptUntilTheyMove) {
  Model model = fit(random_part(5025, false, true).mesh).model;
  const auto drawn_between_splines = [&] {
    const Brep brep = to_brep(model);
    return std::ranges::count_if(brep.edges, [&](const Brep::Edge& edge) {
      return edge.curve && !brep.faces[edge.first.face].exact && !brep.faces[edge.second.face].exact;
    });
  };
  EXPECT_GT(drawn_between_splines(), 0);
  for (Face& face : model.faces)
    for (Vec3& point : face.surface.points) point += Vec3(1, 2, 3);
  EXPECT_EQ(drawn_between_splines(), 0);
}

}  // namespace
}  // namespace nurbify
