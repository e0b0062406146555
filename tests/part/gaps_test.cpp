#include "kernel/random_part.h"
#include "mesh/mesh.h"
#include "part/types.h"
#include "pipeline/checks.h"
#include "support/scanner.h"
#include "support/turned.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::HasSubstr;

template <class IsHidden>
Scan scanned_without(const Scan& part, const IsHidden& is_hidden) {
  const Scan whole = scanned(part, {.spacing = 8e-3});
  std::vector<int> seen;
  for (int t = 0; t < whole.triangles.size(); ++t)
    if (!is_hidden(centre_of(whole, t))) seen.push_back(t);
  return submesh(whole, seen);
}

// 20 high, with its corners 20 from the axis on x and y.
Scan square_block() { return turned({{0, 0}, {20, 0}, {20, 20}, {0, 20}}, 4); }

Scan thick_ring() { return turned({{5, 0}, {20, 0}, {20, 30}, {5, 30}, {5, 0}}, 180); }

void expect_filled_solid(const FitResult& result, const TypeCounts& types, double volume) {
  EXPECT_EQ(types_in(result), types);
  EXPECT_EQ(result.model.faces.size(), result.features.size());
  EXPECT_THAT(result.warnings, Contains(HasSubstr("of the area was not scanned")));
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_NEAR(model.volume() / volume, 1, 0.003);
}

TEST(Gaps, ABoreThatIsSeenOnlyAtItsEndsGoesThrough) {
  const FitResult result = fit(
      scanned_without(thick_ring(), [](const Vec3& p) { return p.head<2>().norm() < 6 && std::abs(p.z() - 15) < 9; }));
  expect_filled_solid(result, {2, 2}, 30 * pi * (400 - 25));
  // 18 of the bore's length is 8% of the whole area.
  EXPECT_NEAR(std::stod(result.warnings.at(0)), 8, 0.3);
}

TEST(Gaps, ABlindBoreEndsWhereTheScanDoesAndSaysSo) {
  const Scan drilled = turned({{0, 0}, {20, 0}, {20, 30}, {3, 30}, {3, 5}, {0, 5}}, 180);
  const FitResult result =
      fit(scanned_without(drilled, [](const Vec3& p) { return p.head<2>().norm() < 4 && p.z() > 2 && p.z() < 20; }));
  expect_filled_solid(result, {3, 2}, 30 * pi * 400 - 10 * pi * 9);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("does not show the bottom of 1 bore")));
}

TEST(Gaps, WhereBoresCrossUnseenThePartStaysExactAndSaysWhatBecameOfTheGap) {
  constexpr int seed = 1131;  // a bore that grazes two flats, and crosses the central one in the dark
  const Scan scan = scanned(random_part(seed, true).mesh, {.spacing = 3e-3, .seed = seed, .views = views_all_round()});
  const FitResult result = fit(scan);
  EXPECT_GT(result.analytic_area_pct, 95);
  EXPECT_TRUE(exported(result).valid());
  EXPECT_THAT(result.warnings,
              Contains(HasSubstr(result.bodies[0].closed ? "was not scanned, and is filled" : "is left open")));
}

TEST(Gaps, ThreeFacesAreCarriedOnToTheirCorner) {
  const auto is_at_corner = [](const Vec3& p) { return (p - Vec3(20, 0, 20)).norm() < 12; };
  expect_filled_solid(fit(scanned_without(square_block(), is_at_corner)), {6}, 16000);
}

TEST(Gaps, TheSideOnWhichThePartLayIsFilledFromItsRim) {
  const auto is_under = [](const Vec3& p) { return p.z() < 1 && p.head<2>().lpNorm<1>() < 15; };
  expect_filled_solid(fit(scanned_without(square_block(), is_under)), {6}, 16000);
}

TEST(Gaps, AShaftIsCarriedRoundTheLineOnWhichItLay) {
  const Scan shaft = turned({{0, 0}, {10, 0}, {10, 40}, {0, 40}}, 180);
  expect_filled_solid(fit(scanned_without(shaft, [](const Vec3& p) { return p.x() > 7; })), {2, 1}, 4000 * pi);
}

TEST(Gaps, ASideOfWhichNothingIsSeenStaysOpen) {
  const FitResult result = fit(scanned_without(square_block(), [](const Vec3& p) { return p.z() < 3; }));
  EXPECT_EQ(types_in(result), (TypeCounts{5}));
  EXPECT_FALSE(result.bodies.at(0).closed);
  EXPECT_TRUE(exported(result).valid());
}

TEST(Gaps, KeepingHolesKeepsThem) {
  const auto is_on_top = [](const Vec3& p) { return p.z() > 19 && p.head<2>().norm() < 6; };
  EXPECT_FALSE(fit(scanned_without(square_block(), is_on_top), {.holes = Holes::keep}).bodies.at(0).closed);
}

}  // namespace
}  // namespace nurbify
