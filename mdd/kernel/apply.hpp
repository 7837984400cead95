// The one apply: a descent that collects tuples of operands, and an ascent that makes the nodes.
#pragma once

#include <tuple>

#include "cache.hpp"
#include "descent.hpp"
#include "store.hpp"

namespace mdd {

// A rule (see rules.hpp) gives kOperands, settle, combine, and a tag for the cache; 0 for none.
class Applier {
 public:
  explicit Applier(Store& store)
      : store_(store),
        cache_(store.budget(), 1 << 15, 8),  // small, since most hits are on recent entries
        descents_(store.budget(), store.budget(), store.budget()) {}

  // Applies the rule to operands(0) to operands(count - 1) at once, so that they share their work,
  // and calls deliver(i, result) for each.
  template <class Rule, class Operands, class Deliver>
  void apply_each(const Rule& rule, std::size_t count, const Operands& operands,
                  const Deliver& deliver) {
    auto& descent = std::get<Descent<Rule::kOperands>>(descents_);
    Recalling<Rule> recalling{rule, cache_};
    descent.run(store_, recalling, count, operands);
    Node* const edges = descent.edges.data();
    for (std::size_t i = descent.layers.size(); i-- > 0;) {
      const auto [level, begin, end] = descent.layers[i];
      store_.reduce(level, edges + begin, (end - begin) / store_.arity(level), edges);
    }
    if (rule.tag != 0) {
      for (const auto& [tuple, row] : descent.worth_caching) {
        cache_.enter(key(rule.tag, tuple), edges[row]);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      deliver(i, edges[i] >= kNodeLimit ? edges[edges[i] - kNodeLimit] : edges[i]);
    }
    descent.clear();
  }

  template <class Rule>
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
    std::apply([](auto&... descent) { (descent.release(), ...); }, descents_);
  }

  const Cache<4>& cache() const { return cache_; }

 private:
  template <std::size_t N>
  static Cache<4>::Key key(std::uint32_t tag, const Tuple<N>& tuple) {
    Cache<4>::Key words{tag};
    std::copy(tuple.begin(), tuple.end(), words.begin() + 1);
    return words;
  }

  template <class Rule>
  struct Recalling : Rule {
    Node recall(const Tuple<Rule::kOperands>& tuple) {
      return this->tag == 0 ? kNoNode : cache.find(key(this->tag, tuple));
    }

    Cache<4>& cache;
  };

  Store& store_;
  Cache<4> cache_;
  std::tuple<Descent<1>, Descent<2>, Descent<3>> descents_;
};

}  // namespace mdd
