#include "brep/assembly/sweep.h"
#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "spline/knots.h"
#include "support/scanner.h"
#include "support/turned.h"

namespace nurbify {
namespace {

std::string step_text_of(const FitResult& result) {
  const ScratchFolder folder;
  write_model(result.model, {folder / "part.step"}, {.tolerance = result.tolerance});
  return folder.read("part.step");
}

TEST(Sweep, ATurnCarriesItsProfileRoundTheAxisAtTheAngleOfV) {
  const Sweep turn{Vec3(2, 3, 6) / 7, 0.5, Vec3(1, 2, 3), Vec3(3, -2, 0).normalized()};
  Surface offsets{knots_from_breaks(1, {0, 1}), turn.knots_between(-0.7, 0.9)};
  for (const double height : {0, 1})
    offsets.points.insert(offsets.points.end(), offsets.v.count(),
                          (1 + height) * turn.reference + height * turn.direction);
  const Surface surface = turn.swept(offsets);
  for (const double v : {-0.7, -0.69, 0.0, 0.123, 0.9}) {
    const Vec3 point = evaluate(surface, {0.5, v});
    EXPECT_NEAR(turn.place_of(point), v, 1e-7);
    EXPECT_LT((turn.in_profile(point) - 1.5 * turn.reference - 0.5 * turn.direction).norm(), 3e-7);
  }
}

TEST(SweptFaces, ATurnedContourIsWrittenAsARevolutionInTwoHalves) {
  const RandomPart part = random_part(2, false, true);
  ASSERT_TRUE(part.recipe.starts_with("contour"));
  const FitResult result = fit(part.mesh);
  const std::string text = step_text_of(result);
  const std::size_t first = text.find("SURFACE_OF_REVOLUTION"), last = text.rfind("SURFACE_OF_REVOLUTION");
  ASSERT_LT(first, last);
  EXPECT_EQ(text.find("SURFACE_OF_REVOLUTION", first + 1), last);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_LT(model.edge_tolerance(), 0.05 * result.tolerance);
  EXPECT_NEAR(model.volume() / signed_volume(part.mesh), 1, 0.005);
}

TEST(SweptFaces, AFinelyDividedCamIsNoPrismOfManyFlats) {
  Scan cam = turned({{0, 0}, {15, 0}, {15, 8}, {0, 8}}, 150);
  for (Vec3& point : cam.points) {
    const double angle = std::atan2(point.y(), point.x());
    point.head<2>() *= 1 + 0.05 * std::sin(2 * angle) + 0.03 * std::cos(5 * angle);
  }
  const FitResult result = fit(cam);
  EXPECT_EQ(types_in(result), (TypeCounts{2}));
  EXPECT_LE(result.model.faces.size(), 6);
  EXPECT_THAT(step_text_of(result), testing::HasSubstr("SURFACE_OF_LINEAR_EXTRUSION"));
}

// A cam with a fillet round its top, and a hole.
TEST(SweptFaces, ABlendIsPartedFromTheFreeFormWallBesideIt) {
  const RandomPart part = random_part(1, false, true);
  ASSERT_TRUE(part.recipe.starts_with("cam, fillet, hole;"));
  const FitResult result = fit(part.mesh);
  EXPECT_EQ(result.features.size(), part.faces.size());
  EXPECT_LE(result.model.faces.size(), part.faces.size() + 6);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_NEAR(model.volume() / signed_volume(part.mesh), 1, 0.005);
}

TEST(SweptFaces, AFinelyMeshedCamKeepsNoScrapsOfCylindersAndItsSeamsAreSmoothAtTheirCorners) {
  const RandomPart part = random_part(251, false, true);
  ASSERT_TRUE(part.recipe.starts_with("cam, fillet, hole; fine"));
  const FitResult result = fit(part.mesh);
  EXPECT_EQ(result.features.size(), part.faces.size());
  EXPECT_THAT(result.warnings, testing::IsEmpty());
}

TEST(SweptFaces, TheScanOfATurnedContourIsNotCutIntoManyBands) {
  std::vector<Vec2> profile{{0, 0}};
  for (int ring = 0; ring <= 120; ++ring) profile.emplace_back(12 + 2 * std::cos(ring / 10.0), ring / 4.0);
  profile.emplace_back(0, 30);
  const FitResult result = fit(scanned(turned(profile, 240), {.spacing = 5e-3}));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result)[0], 2);
  EXPECT_LE(result.model.faces.size(), 4 * 3);
}

TEST(SweptFaces, EachLetterIsAFewFacesThoughItsRimsAreDividedDifferently) {
  const RandomPart part = random_part(20, false, true);
  ASSERT_TRUE(part.recipe.starts_with("revolution, letter, letter, letter"));
  const FitResult result = fit(part.mesh);
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_LE(result.model.faces.size(), 2 * part.all_faces);
  EXPECT_TRUE(exported(result).valid());
}

TEST(SweptFaces, TheWallsOfLettersStaySmoothToTheirCorners) {
  const RandomPart part = random_part(5025, false, true);
  ASSERT_THAT(part.recipe, testing::HasSubstr("letter"));
  const FitResult result = fit(part.mesh);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  EXPECT_THAT(step_text_of(result), testing::HasSubstr("SURFACE_OF_LINEAR_EXTRUSION"));
}

// A rod whose section is turned as it rises, as OpenSCAD draws a thread. `radius_at` takes the share of a turn.
Scan threaded_rod(int turns, int sides, double pitch, const std::function<double(double)>& radius_at) {
  std::vector<Vec2> profile{{0, 0}};
  for (int ring = 0; ring <= turns * sides; ++ring) profile.emplace_back(1, pitch * ring / sides);
  profile.emplace_back(0, pitch * turns);
  Scan rod = turned(profile, sides);
  for (std::size_t i = 1; i + 1 < rod.points.size(); ++i) {
    Vec3& point = rod.points[i];
    const double radius = radius_at(static_cast<double>((i - 1) % sides) / sides);
    point.head<2>() = Eigen::Rotation2Dd(2 * pi * point.z() / pitch) * Vec2(radius * point.head<2>());
  }
  return rod;
}

TEST(SweptFaces, ARoundThreadIsTwoFacesOfEitherHand) {
  for (const double hand : {1, -1}) {
    Scan rod = threaded_rod(4, 32, 2, [](double share) { return 5 + 0.3 * std::cos(2 * pi * share); });
    for (Vec3& point : rod.points) point.x() *= hand;
    const FitResult result = fit(rod);
    EXPECT_TRUE(result.tolerance_met);
    EXPECT_EQ(types_in(result), (TypeCounts{2}));
    EXPECT_EQ(result.model.faces.size(), 4);
    EXPECT_NEAR(exported(result).volume() / (8 * pi * (25 + square(0.3) / 2)), 1, 0.005);
  }
}

TEST(SweptFaces, EachFlankOfASharpThreadIsOneFace) {
  const FitResult result =
      fit(threaded_rod(3, 32, 1.5, [](double share) { return 4.2 + 1.6 * std::abs(share - 0.5); }));
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_EQ(types_in(result), (TypeCounts{2}));
  EXPECT_EQ(result.model.faces.size(), 4);
  EXPECT_TRUE(exported(result).valid());
}

}  // namespace
}  // namespace nurbify
