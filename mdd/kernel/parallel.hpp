// Splitting one piece of work among threads.
#pragma once

#include <algorithm>
#include <type_traits>

#include "budget.hpp"

namespace mdd {

// Hash probes go in batches of this many, so that their cache misses can overlap.
inline constexpr std::size_t kBatch = 256;

// As many threads as the budget allows and as `items` hash probes keep busy.
inline unsigned threads_for(const Budget& budget, std::size_t items) {
  constexpr std::size_t kItemsPerThread = 32768;
  if (items < 2 * kItemsPerThread || budget.team.is_crowded()) return 1;
  return std::min<std::size_t>(items / kItemsPerThread, budget.limits.threads);
}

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
