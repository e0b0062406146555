#include "core/side_by_side.h"

#include <gtest/gtest.h>

#include <thread>

#include "core/budget.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

TEST(SideBySide, TasksShareWhatIsLeftOfTheBudgetOnAnyNumberOfThreads) {
  for (const int threads : {1, 2}) {
    const Progress progress;
    progress.budget().grant(16);
    Stopwatch stopwatch;
    std::vector<double> spent(2);
    const auto spend_all = [&](std::size_t i, const Progress& own, Stopwatch& watch) {
      while (own.budget().allows_improving()) own.budget().spend(Work::solved_sample, 1000);
      spent[i] = own.budget().spent();
      watch.lap("fit");
    };
    with_threads(threads, [&] { run_side_by_side({1, 3}, progress, stopwatch, spend_all); });
    EXPECT_NEAR(spent[0], 3, 0.01);
    EXPECT_NEAR(spent[1], 5, 0.01);
    EXPECT_NEAR(progress.budget().spent(), 8, 0.01);
    EXPECT_TRUE(progress.budget().has_refused());
    ASSERT_EQ(stopwatch.laps().size(), 1);
    EXPECT_EQ(stopwatch.laps()[0].first, "fit");
  }
}

TEST(SideBySide, TheCallbackStaysOnTheCallersThreadAndEndsAllTasks) {
  for (const int threads : {1, 2}) {
    std::thread::id reporter;
    const Progress progress([&](std::string_view activity) {
      reporter = std::this_thread::get_id();
      return activity != "working";
    });
    Stopwatch stopwatch;
    const auto never_end = [](std::size_t, const Progress& own, Stopwatch&) {
      for (;;) own.report("working");
    };
    with_threads(threads, [&] {
      EXPECT_THROW(run_side_by_side({1, 1, 1}, progress, stopwatch, never_end), Cancelled);
      EXPECT_EQ(reporter, std::this_thread::get_id());
    });
  }
}

TEST(SideBySide, TheWorkThatFollowsCanStillBeCancelled) {
  bool goes_on = true;
  const Progress progress([&](std::string_view) { return goes_on; });
  Stopwatch stopwatch;
  run_side_by_side({1}, progress, stopwatch, [](std::size_t, const Progress& own, Stopwatch&) { own.report("work"); });
  goes_on = false;
  std::this_thread::sleep_for(std::chrono::milliseconds(250));  // a pulse waits for a silence
  EXPECT_THROW(pulse(), Cancelled);
}

TEST(SideBySide, ATasksErrorReachesTheCaller) {
  Stopwatch stopwatch;
  const auto fail_second = [](std::size_t i, const Progress&, Stopwatch&) {
    if (i == 1) throw InputError("bad");
  };
  EXPECT_THROW(run_side_by_side({1, 1}, Progress(), stopwatch, fail_second), InputError);
}

}  // namespace
}  // namespace nurbify
