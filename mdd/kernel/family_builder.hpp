// A zero-suppressed store whose levels carry variables.
#pragma once

#include "frozen.hpp"

namespace mdd {

struct FamilyBuilder {
  explicit FamilyBuilder(std::shared_ptr<Budget> shared)
      : budget(std::move(shared)), store(*budget, Reduction::kZeroSuppressed) {}

  Level add_level(Variable variable, std::uint32_t arity) {
    variables.push_back(variable);
    return store.add_level(arity);
  }
  void add_levels_of(const Frozen& frozen) {
    for (Level at = 0; at < frozen.depth(); ++at)
      add_level(frozen.variable(at), frozen.rows(at).arity);
  }
  FrozenPtr freeze(Node root) {
    return std::make_shared<const Frozen>(budget, store, root, variables);
  }

  // An array with a place for each node, in which the terminals with the value hold `accepted`.
  Buffer<Node> images_of(const Frozen& frozen, Value value, Node accepted = kOne) {
    Buffer<Node> images(*budget, frozen.size());
    std::transform(frozen.values().begin(), frozen.values().end(), &images[frozen.inner_count()],
                   [&](Value other) { return other == value ? accepted : kZero; });
    return images;
  }

  std::shared_ptr<Budget> budget;
  Store store;
  std::vector<Variable> variables;
};

}  // namespace mdd
