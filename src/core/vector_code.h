// Hot loops are compiled twice: for any processor, and for AVX2 with fused multiply-add. Which runs is decided here.
#pragma once

namespace nurbify {

/// True where the processor has those instructions, unless NURBIFY_PORTABLE is set in the environment. The two versions
/// round differently. Tests may change it while nothing runs.
extern bool vector_code_enabled;

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_with_avx2(const Kernel& kernel) {
  return kernel();
}
#endif

/// Calls kernel(), compiled with all that it calls inline for the best instructions that there are.
template <class Kernel>
auto with_vector_code(const Kernel& kernel) {
#if defined(__x86_64__)
  if (vector_code_enabled) return run_with_avx2(kernel);
#endif
  return kernel();
}

}  // namespace nurbify
