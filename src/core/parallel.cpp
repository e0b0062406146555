#include "core/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include "core/progress.h"

#ifdef __SANITIZE_THREAD__
#include <future>
#endif

namespace nurbify {

void parallel_blocks(std::size_t count, std::size_t block, const BlockBody& body) {
  if (count == 0) return;
  const auto run = [&](std::size_t i) {
    pulse();
    body(i * block, std::min(count, (i + 1) * block));
  };
  if (count <= block) return run(0);
  const std::size_t blocks = (count + block - 1) / block;
#ifdef __SANITIZE_THREAD__
  // The sanitizer cannot see how TBB hands work over. Here, any two neighbouring blocks are on different threads.
  const auto run_every_other = [&](std::size_t first) {
    for (std::size_t i = first; i < blocks; i += 2) run(i);
  };
  std::future<void> odd = std::async(std::launch::async, run_every_other, 1);
  run_every_other(0);
  odd.get();
#else
  // Or an exception elsewhere in an outer loop would cut this one short, and its caller would go on with half a result.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(std::size_t{0}, blocks, run, context);
#endif
}

void with_threads(int threads, const std::function<void()>& work) {
  if (threads <= 0) return work();
  tbb::task_arena(std::min(threads, tbb::info::default_concurrency())).execute(work);
}

}  // namespace nurbify
