#include "core/budget.h"

#include <gtest/gtest.h>

namespace nurbify {
namespace {

// Spends in small steps for as long as it is allowed, and returns what is spent by then.
double spend_while(Budget& budget, bool (Budget::*allows)()) {
  while ((budget.*allows)()) budget.spend(Work::solved_sample, 1000);
  return budget.spent();
}

TEST(Budget, HasNoLimitUntilItIsGivenOne) {
  Budget budget;
  budget.spend(Work::solved_sample, 1e30);
  EXPECT_TRUE(budget.allows_improving());
  EXPECT_FALSE(budget.has_refused());
}

TEST(Budget, StopsImprovingFirstAndKeepsAReserve) {
  Budget budget;
  budget.grant(8);
  EXPECT_NEAR(spend_while(budget, &Budget::allows_improving), 4, 0.01);
  EXPECT_TRUE(budget.has_refused());
  EXPECT_NEAR(spend_while(budget, &Budget::allows_repairing), 6, 0.01);
  budget.release_reserve();
  EXPECT_NEAR(spend_while(budget, &Budget::allows_repairing), 8, 0.01);
  budget.release_reserve();
  EXPECT_FALSE(budget.allows_repairing());
}

TEST(Budget, AVentureLeavesWorkForASurerModel) {
  Budget budget;
  budget.grant(8);
  EXPECT_NEAR(spend_while(budget, &Budget::allows_venturing), 2, 0.01);
  EXPECT_TRUE(budget.allows_improving());
}

TEST(Budget, AffordsOnlyWhatWouldEndInItsFirstHalf) {
  Budget budget;
  budget.spend(Work::network_patch, 100);
  budget.grant(2 * budget.spent());
  EXPECT_TRUE(budget.affords(Work::network_patch, 99));
  EXPECT_FALSE(budget.has_refused());
  EXPECT_FALSE(budget.affords(Work::network_patch, 101));
  EXPECT_TRUE(budget.has_refused());
}

TEST(Budget, AnOverrunTakesNothingFromTheReserveOrFromTheNextGrant) {
  Budget budget;
  budget.grant(4);
  while (budget.spent() < 10) budget.spend(Work::solved_sample, 1000);
  budget.release_reserve();
  EXPECT_NEAR(spend_while(budget, &Budget::allows_repairing), 11, 0.01);
  budget.grant(4);
  EXPECT_NEAR(spend_while(budget, &Budget::allows_repairing), 14, 0.01);
}

}  // namespace
}  // namespace nurbify
