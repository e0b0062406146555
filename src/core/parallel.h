// Parallel loops. Work is cut into blocks that depend on its size alone, so results are the same on any number of
// threads as long as each block writes its own outputs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace nurbify {

/// Refers to a function of (begin, end). Unlike std::function it costs next to nothing to compile.
class BlockBody {
 public:
  template <class Body>
  BlockBody(const Body& body)
      : body_(&body), call_([](const void* own, std::size_t begin, std::size_t end) {
          (*static_cast<const Body*>(own))(begin, end);
        }) {}
  void operator()(std::size_t begin, std::size_t end) const { call_(body_, begin, end); }

 private:
  const void* body_;
  void (*call_)(const void*, std::size_t, std::size_t);
};

/// Calls body(begin, end) for consecutive blocks of `block` items out of `count`. Exceptions reach the caller,
/// and it throws Cancelled itself if the work is cancelled.
void parallel_blocks(std::size_t count, std::size_t block, const BlockBody& body);

/// Calls body(i) for each i below `count`. Give a `block` of 1 for heavy items.
template <class Body>
void parallel_for(std::size_t count, const Body& body, std::size_t block = 1024) {
  parallel_blocks(count, block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

/// Calls both, at once if a thread is free.
template <class First, class Second>
void in_parallel(const First& first, const Second& second) {
  parallel_blocks(2, 1, [&](std::size_t which, std::size_t) { which == 0 ? void(first()) : void(second()); });
}

/// The sum of term(i), added up in a fixed order.
template <class T, class Term>
T parallel_sum(std::size_t count, const T& zero, const Term& term, std::size_t block = 4096) {
  std::vector<T> sums((count + block - 1) / block, zero);
  parallel_blocks(count, block, [&](std::size_t begin, std::size_t end) {
    T sum = zero;
    for (std::size_t i = begin; i < end; ++i) sum += term(i);
    sums[begin / block] = sum;
  });
  T total = zero;
  for (const T& sum : sums) total += sum;
  return total;
}

/// Runs `work` on the calling thread, with its parallel loops on at most `threads` threads; 0 is one for each core.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace nurbify
