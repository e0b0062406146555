#include "core/side_by_side.h"

#include <tbb/task_arena.h>

#include <atomic>
#include <future>
#include <mutex>
#include <numeric>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/sorting.h"

namespace nurbify {
namespace {

// Carries the tasks' reports to the caller's thread, and a cancellation back.
class Relay {
 public:
  bool post(std::string_view activity) {
    const std::lock_guard lock(mutex_);
    activity_ = activity;
    return !is_stopped_;
  }

  std::string latest() {
    const std::lock_guard lock(mutex_);
    return activity_;
  }

  void stop() { is_stopped_ = true; }

  // The caller does none of the work, or it could not report while it waited for the last task.
  void listen_to(const std::function<void()>& work, const Progress& progress) {
    const int threads = tbb::this_task_arena::max_concurrency();
    std::future<void> done = std::async(std::launch::async, [&] { with_threads(threads, work); });
    try {
      while (done.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready)
        if (const std::string activity = latest(); !activity.empty()) progress.report(activity);
    } catch (...) {
      stop();
      throw;
    }
    done.get();
  }

 private:
  std::mutex mutex_;
  std::string activity_;
  std::atomic<bool> is_stopped_ = false;
};

}  // namespace

void run_side_by_side(const std::vector<double>& sizes, const Progress& progress, Stopwatch& stopwatch,
                      const SideTask& task) {
  const std::size_t count = sizes.size(), lanes = std::min<std::size_t>(count, tbb::this_task_arena::max_concurrency());
  const double whole = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  Relay relay;
  std::vector<Progress> own;
  for (const double size : sizes) {
    own.emplace_back([&](std::string_view activity) {
      if (lanes == 1) progress.report(activity);
      return relay.post(activity);
    });
    own.back().budget() = progress.budget().portion((1.0 / static_cast<double>(count) + size / whole) / 2);
  }
  const std::vector<int> order = order_of(sizes, Order::falling);
  std::vector<Stopwatch> watches(count);
  std::atomic<std::size_t> next = 0;
  const auto run_lane = [&](std::size_t) {
    for (std::size_t rank = next++; rank < count; rank = next++) {
      const int i = order[rank];
      watches[i] = {};
      // Or a thread that waits in one task's loop might take up another lane, and leave its own standing.
      tbb::this_task_arena::isolate([&] { task(i, own[i], watches[i]); });
    }
  };
  if (lanes > 1)
    relay.listen_to([&] { parallel_for(lanes, run_lane, 1); }, progress);
  else
    run_lane(0);
  // Or pulse() would be left with a task's callback, which ends here.
  if (const std::string activity = relay.latest(); !activity.empty()) progress.report(activity);
  for (const Progress& branch : own) progress.budget().charge(branch.budget());
  stopwatch.lap_like(watches);
}

}  // namespace nurbify
