// Bringing a frozen diagram back into a store, changed on the way.
#pragma once

#include "core/frozen.hpp"

namespace mdd {

// Rebuilds a frozen diagram from the bottom up, with these values for its terminals. For each
// level, finish(level, rows) gets the rebuilt children of its nodes, and leaves each node's
// replacement in the first place of its row.
template <class Finish>
Node rebuild(Store& store, const Frozen& frozen, std::span<const Value> values,
             const Finish& finish) {
  Buffer<Node> rebuilt(store.budget(), frozen.size());
  Buffer<Node> rows(store.budget());
  std::transform(values.begin(), values.end(), &rebuilt[frozen.inner_count()],
                 [&](Value value) { return store.terminal(value); });
  for (Level level = frozen.depth(); level-- > 0;) {
    const Frozen::Rows old = frozen.rows(level);
    rows.resize(std::size_t{old.end - old.first} * old.arity);
    std::transform(old.children, old.of(old.end), rows.begin(), [&](Node n) { return rebuilt[n]; });
    store.budget().charge(old.end - old.first);
    finish(level, rows);
    for (Node node = old.first; node < old.end; ++node) {
      rebuilt[node] = rows[std::size_t{node - old.first} * old.arity];
    }
  }
  return rebuilt[0];
}

}  // namespace mdd
