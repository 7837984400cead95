// All that is particular to a compiler or a processor; platform.cpp has what is to a system.
// The compiler is GCC or Clang, on Windows too.
#pragma once

#include <cstddef>
#include <cstdint>

#define MDD_ALWAYS_INLINE [[gnu::always_inline]]
#define MDD_INLINE_LAMBDA __attribute__((always_inline))
#define MDD_NOINLINE [[gnu::noinline]]

namespace mdd::platform {

// Like realloc and free, for a caller who knows the block's size.
void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes);
void free_block(void* block, std::size_t bytes);

// Unless these are inlined at once, GCC finds that they have no effect and drops the calls.
MDD_ALWAYS_INLINE inline void prefetch(const void* address) { __builtin_prefetch(address); }
MDD_ALWAYS_INLINE inline void prefetch_to_write(const void* address) {
  __builtin_prefetch(address, 1);
}

inline bool sum_overflows(std::int64_t a, std::int64_t b, std::int64_t* result) {
  return __builtin_add_overflow(a, b, result);
}
inline bool difference_overflows(std::int64_t a, std::int64_t b, std::int64_t* result) {
  return __builtin_sub_overflow(a, b, result);
}
inline bool product_overflows(std::int64_t a, std::int64_t b, std::int64_t* result) {
  return __builtin_mul_overflow(a, b, result);
}

// Vector registers, on which the operators work element by element.
typedef double FourDoubles __attribute__((vector_size(32), aligned(8)));
typedef std::uint8_t SixteenBytes __attribute__((vector_size(16)));

// Runs a loop with the widest vector instructions that this processor has. On Windows GCC does not
// align the stack for AVX.
#if defined(__x86_64__) && !defined(_WIN32)
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const auto& loop) { loop(); }
void with_widest_vectors(const auto& loop) {
  __builtin_cpu_supports("avx2") ? with_avx2(loop) : loop();
}
#else
void with_widest_vectors(const auto& loop) { loop(); }
#endif

}  // namespace mdd::platform
