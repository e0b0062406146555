// What is said of a part's features: their form errors, their table, and the sizes that were rounded.
#include "brep/move_face.h"
#include "core/random.h"
#include "pipeline/checks.h"
#include "pipeline/measure_fit.h"
#include "support/drawn.h"

#include <numeric>

namespace nurbify {
namespace {

constexpr int top_of_block = 1, bore_of_block = 6;

FitResult measured_against(Model model, const Scan& scan) {
  FitResult result{.model = std::move(model), .diagonal = diagonal(scan), .tolerance = 0.1};
  std::vector<int> faces(result.model.faces.size());
  std::iota(faces.begin(), faces.end(), 0);
  measure_fit(scan, {result.model, faces}, 1, Progress(), result);
  return result;
}

// Points on the drilled block's top, about 0.25 apart, each raised by height(x, y).
template <class Height>
double flatness_of_top(const Height& height) {
  Scan scan;
  for (int i = 0; i < 20000; ++i) {
    const double x = 40 * random_unit(i, 1), y = 30 * random_unit(i, 2);
    if (std::hypot(x - 12, y - 14) > 5) scan.points.emplace_back(x, y, 20 + height(x, y));
  }
  return measured_against(drawn::drilled_block(), scan).features[top_of_block].form_error;
}

double wave_on_top(double x, double) { return 0.02 * std::sin(x / 3); }

TEST(FormError, IsTheWidthOfTheBandWhereverThatLies) {
  EXPECT_NEAR(flatness_of_top(wave_on_top), 0.04, 1e-4);
  EXPECT_NEAR(flatness_of_top([](double x, double y) { return 0.05 + wave_on_top(x, y); }), 0.04, 1e-4);
}

TEST(FormError, LeavesOutBluntedEdgesAndStraysButNotADent) {
  const auto blunted = [](double x, double y) { return wave_on_top(x, y) - 0.2 * std::max(0.0, 0.5 - x); };
  EXPECT_NEAR(flatness_of_top(blunted), 0.04, 1e-4);
  int count = 0;
  EXPECT_NEAR(flatness_of_top([&](double x, double y) { return wave_on_top(x, y) + (++count % 200 ? 0 : 0.5); }), 0.04,
              1e-4);
  const auto dented = [](double x, double y) { return std::hypot(x - 30, y - 15) < 2 ? -0.08 : 0.0; };
  EXPECT_NEAR(flatness_of_top(dented), 0.08, 1e-9);
}

TEST(FormError, OfAnOvalBoreIsTheDifferenceOfItsRadii) {
  Scan scan;
  for (int i = 0; i < 5000; ++i) {
    const double angle = 2 * pi * random_unit(i, 1), radius = 5 + 0.015 * std::cos(2 * angle);
    scan.points.emplace_back(12 + radius * std::cos(angle), 14 + radius * std::sin(angle), 20 * random_unit(i, 2));
  }
  const FitResult result = measured_against(drawn::drilled_block(), scan);
  EXPECT_NEAR(result.features[bore_of_block].form_error, 0.03, 1e-4);
  EXPECT_EQ(result.features[2].form_error, 0);  // a side, without points
}

TEST(FeatureTable, GroupsEqualHolesAndGivesEachItsPlace) {
  Model model = drawn::cone();
  for (const auto& [scale, x] : {std::pair{1.0, 20}, {0.66, 70}, {0.66, 110}}) {
    Model block = drawn::drilled_block();
    for (Face& face : block.faces) move_face(face, {scale, Vec3(x, 0, 0)});
    append_model(model, std::move(block));
  }
  const FeatureTable table = feature_table(measured_against(model, Scan{tessellate(model, 0.1).points}));
  ASSERT_EQ(table.rows.size(), model.faces.size());
  std::vector<std::string> names;
  for (int i = 0; i < 5; ++i) names.push_back(table.rows[i].type + " " + table.rows[i].size);
  EXPECT_THAT(names, testing::ElementsAre("hole 10.00", "hole 2 x 6.60", "hole 2 x 6.60", "cone 45.2 deg", "plane "));
  EXPECT_LT((table.rows[0].position - Vec3(32, 14, 10)).norm(), 1e-9);
  EXPECT_NEAR(std::abs(table.rows[1].position.x() - table.rows[2].position.x()), 40, 1e-9);
  EXPECT_NEAR(table.rows[4].position.x(), 20 + (1200 * 20 - 25 * pi * 12) / (1200 - 25 * pi), 0.01);
  EXPECT_THAT(table.csv, testing::HasSubstr("\n8,hole,10.00,1,10,,,32,14,10,0,0,1,628.3"));
  EXPECT_EQ(std::count(table.csv.begin(), table.csv.end(), '\n'), 1 + table.rows.size());
}

TEST(FeatureTable, RefusesTheFeaturesOfAnotherModel) {
  EXPECT_THROW(feature_table({.model = drawn::cone(), .features = {{.face = 2}}}), InputError);
}

TEST(Roundings, AreListedWithWhatWasMeasured) {
  const FitResult result{.roundings = {{"diameter", {3, 4}, 6.5873, 6.6}, {"angle", {2}, 44.93, 45}}};
  EXPECT_THAT(summary(result), testing::HasSubstr("Rounded    diameter 6.6 mm, measured 6.5873 (faces 3, 4)\n"
                                                  "           angle 45 degrees, measured 44.93 (face 2)\n"));
  EXPECT_THAT(to_json(result), testing::HasSubstr("\"measured\": 6.5873,\n      \"nominal\": 6.6\n"));
}

TEST(Roundings, NeedAPositiveStepAndAPart) {
  const Scan sheet = shapes::cloud(shapes::sheet, 2000);
  for (const double step : {0.0, -1.0, HUGE_VAL, std::nan("")}) expect_refusal(sheet, {.round = step}, "--round");
  EXPECT_THAT(fit(sheet, {.round = 0.1}).warnings, testing::ElementsAre(testing::HasSubstr("--round")));
}

}  // namespace
}  // namespace nurbify
