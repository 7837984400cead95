// The small types that every part of the kernel shares.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>

#include "support/platform.hpp"

namespace mdd {

using Node = std::uint32_t;
using Level = std::uint32_t;  // 0 is the top
using Variable = std::uint32_t;
using Value = std::int64_t;

inline constexpr Node kZero = 0;
inline constexpr Node kOne = 1;
inline constexpr Node kNoNode = std::numeric_limits<Node>::max();
inline constexpr Node kNodeLimit = Node{1} << 31;  // the top bit is free for a sweep's use
inline constexpr Node kRepeat = kNoNode;           // in a sweep's row: the same as the edge before
inline constexpr Level kTerminalLevel = std::numeric_limits<Level>::max();
inline constexpr Value kStar = std::numeric_limits<Value>::min();

// Bounds on the values of a diagram; not always the tightest.
struct ValueRange {
  Value low;
  Value high;
};

struct BadInput : std::runtime_error {
  using runtime_error::runtime_error;
};
struct OutOfMemory : std::runtime_error {
  using runtime_error::runtime_error;
};
struct OutOfTime : std::runtime_error {
  using runtime_error::runtime_error;
};
struct OutOfWork : std::runtime_error {
  using runtime_error::runtime_error;
};

// For what a caller can get wrong. What the kernel itself keeps true is an `assert`, which only the
// sanitizer build evaluates.
inline void require(bool condition, const char* message) {
  if (!condition) throw BadInput(message);
}

// Both halves of the result are well mixed, so one can pick a slot and the other tag it.
MDD_ALWAYS_INLINE inline std::uint64_t hash_words(const std::uint32_t* words, std::size_t count) {
  const auto mixed = [](std::uint64_t bits) MDD_INLINE_LAMBDA {
    bits *= 0x9E3779B97F4A7C15;
    return bits ^ bits >> 32;
  };
  std::uint64_t hash = 0;
  for (std::size_t i = 0; i + 1 < count; i += 2)
    hash = mixed(hash ^ (words[i] | std::uint64_t{words[i + 1]} << 32));
  return (count % 2 ? mixed(hash ^ words[count - 1]) : hash) * 0xD6E8FEB86659FD93;
}

}  // namespace mdd
