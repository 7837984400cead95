// One diagram as compact arrays, apart from its store. It never changes, so any thread may read it.
#pragma once

#include <memory>
#include <span>

#include "core/store.hpp"

namespace mdd {

// Nodes are numbered level by level from the root, 0. The terminals follow, by rising value.
class Frozen {
  std::shared_ptr<Budget> budget_;  // first, so that it outlives the arrays

 public:
  struct Layer {
    Variable variable;
    std::uint32_t arity;
    Node first;
    std::size_t first_child;
  };

  struct Rows {
    const Node* of(Node node) const {
      assert(first <= node && node <= end);
      return children + std::size_t{node - first} * arity;
    }

    // For a node that is not above this level.
    bool holds(Node node) const { return node < end; }

    const Node* children;
    Node first;
    Node end;
    std::uint32_t arity;
  };

  // variables[level] names the store's levels.
  Frozen(std::shared_ptr<Budget> budget, Store& store, Node root,
         std::span<const Variable> variables);

  // From arrays, which are checked. The diagram must be ordered, but need not be reduced.
  Frozen(std::span<const Variable> variables, std::span<const std::uint32_t> arities,
         std::span<const std::uint32_t> widths, std::span<const Node> children,
         std::span<const Value> values);

  Level depth() const { return layers_.size() - 2; }
  Node inner_count() const { return layers_[depth()].first; }
  Node size() const { return inner_count() + values_.size(); }
  Variable variable(Level level) const { return layers_[level].variable; }
  std::span<const Node> children() const { return {children_.data(), children_.size()}; }
  std::span<const Value> values() const { return values_; }

  Rows rows(Level level) const {
    const Layer& layer = layers_[level];
    return {children_.data() + layer.first_child, layer.first, layers_[level + 1].first,
            layer.arity};
  }

  // depth() for a terminal.
  MDD_ALWAYS_INLINE Level level(Node node) const {
    assert(node < size());
    Level level = level_hints_[node >> hint_bits_];
    while (node >= layers_[level + 1].first) ++level;
    return level;
  }

  MDD_ALWAYS_INLINE Level top(std::span<const Node> nodes) const {
    return level(std::ranges::min(nodes));
  }

  // The index in values() that is reached when each level takes state_of(level).
  template <class StateOf>
  std::size_t follow(const StateOf& state_of) const {
    Node node = 0;
    while (node < inner_count()) {
      const Level at = level(node);
      node = rows(at).of(node)[state_of(at)];
    }
    return node - inner_count();
  }

 private:
  void add_layer(Variable variable, std::uint32_t arity, std::size_t width);
  void finish_layers();

  std::vector<Layer> layers_{Layer{}};  // then one for the terminals, and a sentinel
  Buffer<Node> children_;
  Buffer<Level> level_hints_;  // of evenly spaced nodes, some 16 to a level
  unsigned hint_bits_ = 0;
  std::vector<Value> values_;
};

using FrozenPtr = std::shared_ptr<const Frozen>;

}  // namespace mdd
