#include "pipeline/checks.h"
#include "support/parts.h"
#include "support/seam_checks.h"

namespace nurbify {
namespace {

std::ptrdiff_t creases_of(const FitResult& result) { return std::ranges::count_if(result.model.seams, &Seam::crease); }

void expect_solid(const FitResult& result, double volume, double accuracy) {
  EXPECT_TRUE(result.tolerance_met);
  const SeamErrors errors = seam_errors(result.model);
  EXPECT_LT(errors.gap, 1e-10 * result.diagonal);
  EXPECT_LT(errors.angle, 1e-7);
  const ImportedModel model = exported(result);
  EXPECT_TRUE(model.valid());
  EXPECT_EQ(model.solids(), 1);
  EXPECT_NEAR(model.volume() / volume, 1, accuracy);
}

TEST(Aligned, ABlockKeepsItsEdgesInBothLayouts) {
  for (const Layout layout : {Layout::automatic, Layout::simplify}) {
    const FitResult result =
        fit(shapes::block({100, 70, 50}, 10), {.outliers_pct = 0, .shape = Shape::network, .layout = layout});
    EXPECT_EQ(result.bodies[0].layout, layout == Layout::automatic ? Layout::field : layout);
    EXPECT_GE(creases_of(result), 12);
    expect_solid(result, 100 * 70 * 50, 1e-3);
  }
}

TEST(Aligned, ARoundedNoisyBlockGetsSharpEdges) {
  const FitResult result = fit(shapes::noisy(shapes::block({100, 70, 50}, 90, 0.3), 0.03), {.shape = Shape::network});
  EXPECT_EQ(result.bodies[0].layout, Layout::field);
  EXPECT_GE(creases_of(result), 12);
  expect_solid(result, 100 * 70 * 50, 2e-3);
}

TEST(Aligned, ACoarseCloudOfABlockGetsItsEdgesBack) {
  const Vec3 sides(100, 70, 50);
  const FitResult result =
      fit(shapes::noisy(shapes::scattered(shapes::block(sides, 1), 12000), 0.01), {.shape = Shape::network});
  EXPECT_THAT(result.cleaning, testing::Contains(testing::HasSubstr("on sharp edges")));
  EXPECT_GE(creases_of(result), 12);
  expect_solid(result, sides.prod(), 1e-3);
  for (const Seam& seam : result.model.seams) {
    for (int step = 0; step <= 8 && seam.crease; ++step) {
      const Vec3 point =
          evaluate(result.model.faces[seam.a.face].surface, from_side_frame(seam.a.side, {step / 8.0, 0}));
      EXPECT_GE(((point.cwiseAbs() - sides / 2).array().abs() < result.tolerance).count(), 2) << "on two of the faces";
    }
  }
}

TEST(Aligned, TheRimsOfABushAreCreasesUnlessNoneAreWanted) {
  const double volume = pi * (50 * 50 - 20 * 20) * 30;
  const FitResult sharp = fit(shapes::bush(), {.shape = Shape::network});
  const FitResult smooth = fit(shapes::bush(), {.shape = Shape::network, .creases = {.find = false}});
  EXPECT_GE(creases_of(sharp), 4 * 3);
  expect_solid(sharp, volume, 5e-3);
  EXPECT_EQ(creases_of(smooth), 0);
  expect_solid(smooth, volume, 1e-2);
}

TEST(Aligned, RefusesAnAngleThatNoEdgeCanHave) {
  expect_refusal(shapes::bush(), {.creases = {.angle = 200}}, "--creases");
}

}  // namespace
}  // namespace nurbify
