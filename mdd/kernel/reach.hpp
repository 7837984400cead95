// Which small values a node leads to.
#pragma once

#include <bit>

#include "types.hpp"

namespace mdd {

// Bit v stands for the value v, and the last bit for all others. Many nodes have a narrow range,
// and a minimum or maximum with a constant outside it need not enter them.
using Reach = std::uint8_t;
inline constexpr Reach kAnyValue = 0x80;

inline Reach reach_of(Value value) {
  return 0 <= value && value < 7 ? Reach(1 << value) : kAnyValue;
}

// For two without kAnyValue: whether no value of the first is above a value of the second.
inline bool is_nowhere_above(unsigned first, unsigned second) {
  return first <= (second ^ (second - 1));
}

inline Span narrowed(Span span, Reach reach) {
  if (reach >= kAnyValue) return span;
  return {std::countr_zero(reach), Value(std::bit_width(reach)) - 1};
}

}  // namespace mdd
