// Which small values a node leads to.
#pragma once

#include <bit>

#include "support/types.hpp"

namespace mdd {

// Bit v stands for the value v, and the last bit for all others. Many nodes have a narrow range,
// and a minimum or maximum with a constant outside it need not enter them.
using ValueMask = std::uint8_t;
inline constexpr ValueMask kAnyValue = 0x80;

inline ValueMask mask_of(Value value) {
  return 0 <= value && value < 7 ? ValueMask(1 << value) : kAnyValue;
}

// For two without kAnyValue: whether no value of the first is above a value of the second.
inline bool is_nowhere_above(unsigned first, unsigned second) {
  return first <= (second ^ (second - 1));
}

inline ValueRange narrowed(ValueRange span, ValueMask reach) {
  if (reach >= kAnyValue) return span;
  return {std::countr_zero(reach), Value(std::bit_width(reach)) - 1};
}

}  // namespace mdd
