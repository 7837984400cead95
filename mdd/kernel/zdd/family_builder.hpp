// A zero-suppressed store whose levels carry variables.
#pragma once

#include "core/frozen.hpp"

namespace mdd {

struct FamilyBuilder {
  explicit FamilyBuilder(std::shared_ptr<Budget> shared)
      : budget(std::move(shared)), store(*budget, Reduction::kZeroSuppressed), batch(*budget) {}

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

  // Makes the image of each node of `rows`, with child(the node's children, d) on its edge d. No
  // node is made on the level until all children are known.
  void make_level(Level level, const Frozen::Rows& rows, Buffer<Node>& images, const auto& child) {
    const std::size_t arity = store.arity(level), count = rows.end - rows.first;
    batch.resize(count * arity);
    Node* out = batch.data();
    for (Node node = rows.first; node < rows.end; ++node) {
      for (std::uint32_t d = 0; d < arity; ++d) *out++ = child(rows.of(node), d);
    }
    if (count == 1) {  // as in most small modules; a batch would cost more
      images[rows.first] = store.make(level, batch.data());
      return;
    }
    store.reduce(level, batch.data(), count);
    for (std::size_t i = 0; i < count; ++i) images[rows.first + i] = batch[i * arity];
  }

  std::shared_ptr<Budget> budget;
  Store store;
  std::vector<Variable> variables;
  Buffer<Node> batch;
};

}  // namespace mdd
