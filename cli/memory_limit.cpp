// Running under a limit on address space, as batch schedulers set. As OpenBLAS loads, it may take 128 MB for each core,
// and it spins for ever if it cannot have that. So this runs before any library is initialised, the C++ one included.
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <string_view>

namespace nurbify::cli {
namespace {

constexpr std::string_view one_blas_thread = "OPENBLAS_NUM_THREADS=1";

bool is_limited(auto resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void exit_without_room_for_blas() {
  constexpr std::size_t work_space = 130 << 20;
  constexpr std::string_view message = "nurbify: out of memory; the limit on it leaves no room to start\n";
  void* trial = mmap(nullptr, work_space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial != MAP_FAILED && munmap(trial, work_space) == 0) return;
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(1);
}

// nurbify uses none of those threads. Of two settings, the first counts.
void restart_with_one_blas_thread(char** words, char** variables) {
  static std::array<const char*, 4096> changed{one_blas_thread.data()};
  if (variables[0] != nullptr && variables[0] == one_blas_thread) return;
  for (std::size_t i = 0; variables[i] != nullptr; ++i) {
    if (i + 2 == changed.size()) return;
    changed[i + 1] = variables[i];
  }
  execve("/proc/self/exe", words, const_cast<char**>(changed.data()));
}

void prepare_for_memory_limit(int, char** words, char** variables) {
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return;
  exit_without_room_for_blas();
  restart_with_one_blas_thread(words, variables);
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = prepare_for_memory_limit;

}  // namespace
}  // namespace nurbify::cli
