#include "pipeline/checks.h"
#include "support/parts.h"

namespace nurbify {
namespace {

using testing::Contains, testing::ElementsAre, testing::HasSubstr;

std::vector<std::string> methods_of(const FitResult& result) {
  std::vector<std::string> methods;
  for (const AttemptReport& attempt : result.attempts) methods.push_back(attempt.method);
  return methods;
}

Scan wavy_ball() {
  Scan mesh = shapes::sphere(50, 5);
  for (Vec3& point : mesh.points) point *= 1 + 0.03 * (point / 7).array().sin().prod();
  return mesh;
}

TEST(Plan, StopsAtTheFirstAttemptThatServes) {
  const FitResult result = fit(shapes::mesh(shapes::sheet, {40, 40}));
  ASSERT_THAT(methods_of(result), ElementsAre("scanned part", "one surface (plane)"));
  EXPECT_FALSE(result.attempts[0].kept);
  EXPECT_TRUE(result.attempts[1].kept);
  EXPECT_EQ(result.attempts[1].reason, "");
  EXPECT_FALSE(result.budget_spent);
}

TEST(Plan, GivesUpTheCreasesOnlyAfterBothLayoutsAndSaysWhy) {
  const Scan mesh = shapes::chipped_block();
  const FitResult result = fit(mesh, {.tolerance = Length{0.3}, .shape = Shape::network});
  ASSERT_GE(result.attempts.size(), 3);
  const std::vector<std::string> methods = methods_of(result);
  EXPECT_THAT(std::vector(methods.begin(), methods.begin() + 3),
              ElementsAre("network (field)", "network (simplify)", "network without creases (field)"));
  EXPECT_THAT(result.attempts[1].reason, HasSubstr("too ragged"));
  for (const AttemptReport& attempt : result.attempts) EXPECT_EQ(attempt.kept, &attempt == &result.attempts.back());
  EXPECT_THAT(result.warnings, Contains(HasSubstr("sharp edges are rounded")));
  EXPECT_THAT(list_attempts(result), HasSubstr("network (simplify): the sharp edges are too ragged"));
  EXPECT_THAT(to_json(result), HasSubstr(R"("reason": "the sharp edges are too ragged")"));
}

TEST(Plan, KeepsOneAttemptForEachBody) {
  const Scan ball = shapes::sphere(50, 3);
  const Scan pair = shapes::joined(ball, shapes::transformed(ball, Eigen::Affine3d(Eigen::Translation3d(120, 0, 0))));
  std::vector<int> bodies;
  for (const AttemptReport& attempt : fit(pair, {.tolerance = Length{1}, .shape = Shape::network}).attempts)
    if (attempt.kept) bodies.push_back(attempt.body);
  EXPECT_THAT(bodies, ElementsAre(0, 1));
}

TEST(Plan, ASpentBudgetGivesAValidModelAndTheSameOneOnAnyNumberOfThreads) {
  FitOptions options{.tolerance = Length{0.01}, .shape = Shape::network, .patches = 30, .threads = 1};
  EXPECT_TRUE(fit(wavy_ball(), options).tolerance_met);

  options.budget = 1e-4;
  const FitResult one = fit(wavy_ball(), options);
  EXPECT_TRUE(one.budget_spent);
  EXPECT_FALSE(one.tolerance_met);
  EXPECT_THAT(one.warnings, Contains(HasSubstr("budget of work ran out")));
  EXPECT_THAT(one.advice, HasSubstr("--budget"));
  EXPECT_TRUE(exported(one).valid());

  options.threads = 4;
  const FitResult many = fit(wavy_ball(), options);
  EXPECT_EQ(many.distances, one.distances);
  EXPECT_EQ(many.attempts.back().budget_pct, one.attempts.back().budget_pct);
}

TEST(Plan, TheReserveMakesALooseModelWhenNothingElseIsValid) {
  // The field gives up on the bumps, and that uses up all but the reserve.
  const FitResult result = fit(shapes::bumpy_ball(), {.tolerance = Length{5}, .shape = Shape::network, .budget = 1e-4});
  EXPECT_THAT(methods_of(result), ElementsAre("network (field)", "loose network (simplify)"));
  EXPECT_TRUE(result.budget_spent);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("3 times the tolerance")));
  EXPECT_TRUE(exported(result).valid());
}

Scan row_of_balls(int count) {
  Scan row;
  for (int i = 0; i < count; ++i)
    row = shapes::joined(
        row, shapes::transformed(shapes::sphere(50 - i, 2), Eigen::Affine3d(Eigen::Translation3d(120 * i, 0, 0))));
  return row;
}

TEST(Plan, ManyBodiesGetTheSameModelsOnAnyNumberOfThreads) {
  FitOptions options{.tolerance = Length{2}, .shape = Shape::network, .threads = 1};
  const FitResult one = fit(row_of_balls(8), options);
  options.threads = 4;
  const FitResult many = fit(row_of_balls(8), options);
  EXPECT_TRUE(many.tolerance_met);
  EXPECT_EQ(many.distances, one.distances);
  std::vector<int> bodies;
  for (const AttemptReport& attempt : many.attempts)
    if (attempt.kept && attempt.budget_pct > 0) bodies.push_back(attempt.body);
  EXPECT_THAT(bodies, ElementsAre(0, 1, 2, 3, 4, 5, 6, 7));
}

TEST(Plan, BodiesThatTheBudgetDoesNotReachAreLeftOutAndCountAsMisses) {
  const FitResult result = fit(row_of_balls(25), {.tolerance = Length{2}, .budget = 1e-4});
  EXPECT_EQ(result.bodies.size(), 21);
  EXPECT_THAT(result.warnings, Contains(HasSubstr("4 of the 25 bodies were left out")));
  EXPECT_TRUE(result.budget_spent);
  EXPECT_FALSE(result.tolerance_met);
  EXPECT_NEAR(result.deviation.within_pct, 100.0 * 21 / 25, 0.1);
}

TEST(Plan, RefusesABudgetThatIsNotPositive) { expect_refusal(wavy_ball(), {.budget = 0}, "--budget"); }

}  // namespace
}  // namespace nurbify
