#pragma once

/// Marks a hot function to be compiled twice, with all that it calls: for any x86-64, and for processors with AVX and
/// fused multiply-add. The loader picks one.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
#define NURBIFY_VECTOR_CODE [[gnu::target_clones("fma", "default"), gnu::flatten]]
#else
#define NURBIFY_VECTOR_CODE
#endif
