// What the inner loops over many nodes have in common.
#pragma once

#include <algorithm>
#include <type_traits>

#include "support/types.hpp"

namespace mdd {

// Hash probes go in batches of this many, so that their cache misses can overlap.
inline constexpr std::size_t kBatch = 256;
// How many items ahead a loop prefetches.
inline constexpr std::size_t kAhead = 16;

// Calls body(width) with the commonest numbers of states as compile-time constants.
template <class Body>
void with_arity(std::uint32_t arity, const Body& body) {
  if (arity == 2) return body(std::integral_constant<std::uint32_t, 2>{});
  if (arity == 3) return body(std::integral_constant<std::uint32_t, 3>{});
  if (arity == 4) return body(std::integral_constant<std::uint32_t, 4>{});
  if (arity == 5) return body(std::integral_constant<std::uint32_t, 5>{});
  body(arity);
}

}  // namespace mdd
