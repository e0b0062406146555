#include "core/vector_code.h"

#include <cstdlib>

namespace nurbify {
namespace {

bool has_vector_instructions() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

}  // namespace

bool vector_code_enabled = has_vector_instructions() && std::getenv("NURBIFY_PORTABLE") == nullptr;

}  // namespace nurbify
