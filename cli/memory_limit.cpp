#include "memory_limit.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace nurbify::cli {

void restart_if_memory_is_limited(char** words) {
  constexpr const char* setting = "OPENBLAS_NUM_THREADS";
  const auto is_limited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  const char* threads = std::getenv(setting);
  if ((threads != nullptr && threads == std::string_view("1")) || !(is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)))
    return;
  if (setenv(setting, "1", 1) == 0) execv("/proc/self/exe", words);
}

}  // namespace nurbify::cli
