// Scans that are piled, parted, far away or tiny, and what is said about them.
#include "pipeline/checks.h"

namespace nurbify {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Scan sheet_at(const Vec3& place, double scale = 1) {
  return shapes::transformed(shapes::cloud(shapes::sheet, 2000), Eigen::Translation3d(place) * Eigen::Scaling(scale));
}

TEST(Piles, AreLeftOutByEachVerbAndKeepTheirPlaceInTheOrder) {
  const Scan sheet = sheet_at({0, 0, 900});
  Scan piled = sheet;
  piled.points.insert(piled.points.begin() + 5, 300, Vec3::Zero());
  const FitResult plain = fit(sheet), result = fit(piled);
  EXPECT_EQ(result.model.faces[0].surface.points, plain.model.faces[0].surface.points);
  EXPECT_EQ(result.deviation.max, plain.deviation.max);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("300 identical points")));
  ASSERT_EQ(result.distances.size(), 2300);
  EXPECT_NEAR(result.distances[5], 900, 20);
  EXPECT_EQ(result.distances[305], plain.distances[5]);

  const CompareResult compared = compare(piled, result.model);
  EXPECT_TRUE(compared.tolerance_met);
  EXPECT_NEAR(std::abs(compared.signed_distances[304]), result.distances[304], 1e-6);
  EXPECT_EQ(parameterize(piled).uv.back(), parameterize(sheet).uv.back());
  EXPECT_EQ(clean(piled).scan.points, sheet.points);
}

TEST(Piles, DoNotCountTowardTheFewestPoints) {
  Scan scan = sheet_at({0, 0, 90000});
  scan.points.resize(9);
  scan.points.resize(300, Vec3::Zero());
  EXPECT_THAT([&] { fit(scan); }, testing::ThrowsMessage<InputError>(HasSubstr("9 point(s)")));
}

TEST(Piles, OnTheSurfaceMakeNoHole) {
  for (const int count : {20, 300, 5000}) {
    Scan scan = sheet_at({0, 0, 0});
    scan.points.resize(2000 + count, shapes::sheet(0.4, 0.5));
    const FitResult result = fit(scan);
    EXPECT_TRUE(result.tolerance_met) << count;
    ASSERT_EQ(result.model.faces.size(), 1) << count;
    EXPECT_EQ(result.model.faces[0].loops.size(), 1) << count;
  }
}

// With more points than are sampled, those that miss join the fit later, from either island.
TEST(Islands, ShareOneSurfaceWhenEveryPointMustFit) {
  const Scan scan = shapes::noisy(
      shapes::cloud(shapes::panel, 440'000, [](double u, double) { return std::abs(u - 0.3) > 0.05; }), 0.015);
  const FitResult result = fit(scan, {.outliers_pct = 0, .shape = Shape::patch});
  EXPECT_EQ(result.model.faces.size(), 2);
  EXPECT_GT(result.deviation.within_pct, 99.99);
}

TEST(FilledHoles, OfOneFaceAreListed) {
  const auto keep = [](double u, double v) {
    return std::hypot(u - 0.3, v - 0.5) > 0.12 && std::hypot(u - 0.7, v - 0.5) > 0.12;
  };
  for (const Scan& scan : {shapes::cloud(shapes::sheet, 6000, keep), shapes::mesh(shapes::sheet, {}, keep)}) {
    for (const bool untrimmed : {false, true})
      EXPECT_THAT(fit(scan, {.shape = Shape::patch, .holes = Holes::fill, .untrimmed = untrimmed}).cleaning,
                  Contains(HasSubstr("filled 2 holes")));
    EXPECT_THAT(fit(scan, {.shape = Shape::patch}).cleaning, IsEmpty());
  }
}

TEST(Placement, WarnsOfWhatCadSystemsCannotHold) {
  EXPECT_THAT(fit(sheet_at({665'000, 5'648'000, 240}), {.unit = Unit::metre}).warnings,
              ElementsAre(HasSubstr("--origin centre")));
  EXPECT_THAT(fit(sheet_at({0, 0, 0}, 0.002)).warnings, ElementsAre(HasSubstr("--units")));
  EXPECT_THAT(fit(sheet_at({0, 0, 0}, 100), {.unit = Unit::metre}).warnings, ElementsAre(HasSubstr("--units")));
  EXPECT_THAT(fit(sheet_at({0, 0, 0}, 0.002), {.unit = Unit::metre}).warnings, IsEmpty());
}

TEST(Placement, MovesTheModelButNotItsDeviations) {
  const Vec3 place(665'000, 5'648'000, 240);
  const Scan far = sheet_at(place);
  FitOptions options{.unit = Unit::metre, .origin = Origin{place}};
  for (const auto& [u, v] : {std::pair{0, 0}, {1, 0}, {1, 1}, {0, 1}})
    options.corners.emplace_back(place + shapes::sheet(u, v));
  const FitResult result = fit(far, options);
  EXPECT_EQ(*result.transform, Eigen::Affine3d(Eigen::Translation3d(-place)).matrix());
  EXPECT_TRUE(result.tolerance_met);
  EXPECT_NEAR(compare(sheet_at({0, 0, 0}), result.model).deviation.rms, result.deviation.rms, 1e-6);
  EXPECT_NEAR(compare(far, result.model, {.origin = Origin{place}}).deviation.rms, result.deviation.rms, 1e-6);

  // The page shows what it would for the scan at its new place.
  const auto points_of = [](const std::string& page) { return page.substr(page.find("id=\"data-points\""), 4000); };
  FitResult unmoved = result;
  unmoved.transform.reset();
  EXPECT_EQ(points_of(to_html(result, far)),
            points_of(to_html(unmoved, shapes::transformed(far, Eigen::Affine3d(Eigen::Translation3d(-place))))));

  const FitResult centred = fit(far, {.unit = Unit::metre, .origin = Origin{}});
  EXPECT_THAT(centred.warnings, IsEmpty());
  EXPECT_LT(bounding_box(tessellate(centred.model, 0.1).points).center().norm(), 1);
}

}  // namespace
}  // namespace nurbify
