// The one apply, for every operator.
//
// Idea. Child s of f op g is (child s of f) op (child s of g). Doing all the tuples of one level
// together, and not by recursion, keeps memory access local and lets cache misses overlap.
//
// Phases.
//   1. Expand: from the top down, find the distinct tuples of operands (descent.hpp).
//   2. Reduce: from the bottom up, make a node of each tuple's row, through the unique table.
//   3. Cache the results near the top, and deliver those of the roots.
//
// Cost. Linear in the tuples that are met: at most the product of the operands' sizes.
//
// Sources. Bryant, "Graph-based algorithms for Boolean function manipulation", IEEE Transactions on
// Computers C-35(8), 1986. Ranjan, Sanghavi, Brayton and Sangiovanni-Vincentelli, "High performance
// BDD package based on exploiting memory hierarchy", for the breadth-first form.
#pragma once

#include <tuple>

#include "apply/descent.hpp"
#include "core/store.hpp"

namespace mdd {

class Applier {
 public:
  // As a rule only the top of an operation uses the computed table, and a small one. That is where
  // a chain of small operations meets its earlier results; further down the misses would cost more
  // than the hits save.
  enum class Caching { kAtTheTop, kThroughout };

  explicit Applier(Store& store, Caching caching = Caching::kAtTheTop)
      : Applier(store, caching == Caching::kAtTheTop ? kSmallTable : kLargeTable) {}
  Applier(const Applier&) = delete;

  // Applies the rule to operands(0) to operands(count - 1) at once, so that they share their work,
  // and calls deliver(i, result) for each.
  template <DescentRule Rule>
  void apply_each(const Rule& rule, std::size_t count, const auto& operands, const auto& deliver) {
    auto& descent = std::get<Descent<Store, Rule::kOperands>>(descents_);
    descent.run(store_, rule, count, operands);
    // A reduced row holds its node in its first place, where the rows above will look for it.
    Node* const edges = descent.edges.data();
    for (std::size_t i = descent.layers.size(); i-- > 0;) {
      const auto [level, begin, end] = descent.layers[i];
      store_.reduce(level, edges + begin, (end - begin) / store_.arity(level), edges);
    }
    descent.cache_answers();
    for (std::size_t i = 0; i < count; ++i) {
      deliver(i, edges[i] >= kNodeLimit ? edges[edges[i] - kNodeLimit] : edges[i]);
    }
    descent.clear();
  }

  template <DescentRule Rule>
  Node apply(const Rule& rule, const Tuple<Rule::kOperands>& operands) {
    Node result = kNoNode;
    apply_each(
        rule, 1, [&](std::size_t) { return operands; },
        [&](std::size_t, Node node) { result = node; });
    return result;
  }

  // For when nodes are renumbered, and after an operation was cut short.
  void reset() {
    cache_.clear();
    std::apply([](auto&... descent) { (descent.clear(), ...); }, descents_);
  }

  const ComputedTable& cache() const { return cache_; }

 private:
  struct TableSize {
    std::size_t cached_edges, entries, turnover;
  };
  static constexpr TableSize kSmallTable{1 << 10, 1 << 15, 8}, kLargeTable{kNodeLimit, 1 << 22, 1};

  Applier(Store& store, TableSize size)
      : store_(store),
        cache_(store.budget(), size.entries, size.turnover),
        descents_(Descent<Store, 1>(store.budget(), &cache_, size.cached_edges),
                  Descent<Store, 2>(store.budget(), &cache_, size.cached_edges),
                  Descent<Store, 3>(store.budget(), &cache_, size.cached_edges)) {}

  Store& store_;
  ComputedTable cache_;
  std::tuple<Descent<Store, 1>, Descent<Store, 2>, Descent<Store, 3>> descents_;
};

}  // namespace mdd
