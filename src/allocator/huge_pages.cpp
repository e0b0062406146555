// Large arrays ask for huge pages. Page faults are otherwise a tenth of the time on a large scan, and most fall on one
// thread. Only the command and the Python module link this: the library leaves a program's allocator alone.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

void* operator new(std::size_t size) {
  constexpr std::size_t huge_page = 2 << 20;
  void* const block = std::malloc(std::max<std::size_t>(size, 1));
  if (!block) throw std::bad_alloc();
  // Only whole pages inside the block. It is no error if the system has none to give.
  if (void* start = block; size >= 2 * huge_page && std::align(huge_page, huge_page, start, size))
    madvise(start, size - size % huge_page, MADV_HUGEPAGE);
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t) noexcept { std::free(block); }

#endif
