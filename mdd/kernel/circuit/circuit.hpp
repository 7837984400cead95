// A circuit: operations on integers, each held once, with bounds on their values.
//
// It is what a function is before it has a diagram. The kernel knows the laws of the minimum, the
// maximum and the negation; whoever adds another operation states its bounds. Nodes are numbered as
// they are made, so no pass may let their numbers decide anything: its outcome would then depend on
// what was asked before.
#pragma once

#include <functional>

#include "circuit/rows.hpp"

namespace mdd::circuit {

// clang-format off
enum class Op : Word {
  kInput = 1, kConstant, kMinimum, kMaximum, kKthLargest, kNot, kAtLeast, kMap, kSum, kDifference,
  kProduct, kEqual, kLess, kWhere, kBlock, kRoundedProduct, kTops
};
// clang-format on

inline bool is_extremum(Op op) { return op == Op::kMinimum || op == Op::kMaximum; }
inline Op dual(Op op) { return op == Op::kMinimum ? Op::kMaximum : Op::kMinimum; }

using Nodes = std::vector<Node>;
using NodeTest = std::function<bool(Node)>;

class Circuit {
 public:
  // Node i is input i.
  explicit Circuit(Row state_counts);

  Node size() const { return keys_.size(); }
  Op op(Node node) const { return static_cast<Op>(keys_[node][0]); }
  // Tells apart operations of one kind: a constant's value, or the caller's number for a parameter.
  Value label(Node node) const { return keys_[node][1] | Value{keys_[node][2]} << 32; }
  // Valid until a node is added.
  Row operands(Node node) const { return keys_[node].subspan(3); }
  Value low(Node node) const { return facts_[node].range.low; }
  Value high(Node node) const { return facts_[node].range.high; }
  bool is_boolean(Node node) const { return low(node) >= 0 && high(node) <= 1; }
  // Whether the node is sure never to fall as an operand rises.
  bool rising(Node node) const { return facts_[node].rising; }
  // Whether that holds for the node and for every node under it.
  bool monotone(Node node) const { return facts_[node].monotone; }

  // These fold constants, and drop operands that cannot matter.
  Node add(Op op, Row operands, Value label, ValueRange range, bool rising);
  Node constant(Value value) { return add(Op::kConstant, {}, value, {value, value}, true); }
  Node extremum(Op op, Row operands);
  Node negation(Node node);
  // An input in place of a gate, which hides what is under that gate from later passes.
  Node stand_in(Node gate);
  // The node's operation on other operands, which leave its bounds as they are.
  Node restated(Node node, Row operands);

  DistinctRows programs;  // of all modules so far; see Modules

 private:
  friend class Cone;

  struct Facts {
    ValueRange range;
    bool rising, monotone;
    mutable Word place;  // where the node is in the list that is being made, if it is in there
  };

  bool is_among(Node node, const Nodes& list) const {
    return facts_[node].place < list.size() && list[facts_[node].place] == node;
  }
  void enlist(Node node, Nodes& list) const {
    facts_[node].place = list.size();
    list.push_back(node);
  }

  DistinctRows keys_;  // the operation, the label and the operands
  std::vector<Facts> facts_;
};

// A node and all the nodes under it, in the order in which a depth-first walk leaves them. Passes
// know them by their places in that order, and so cost the same in a circuit of any size.
using Place = Word;

class Cone {
 public:
  // Under the root, a node for which `is_given` holds counts as an input.
  Cone(const Circuit& circuit, Node root, const NodeTest& is_given = {});

  Place size() const { return nodes.size(); }
  Place top() const { return size() - 1; }

  Nodes nodes;
  std::vector<Op> ops;
  Rows operands;        // as places
  Words fanout;         // how often each is an operand
  bool is_tree = true;  // whether nothing but constants is used twice
};

// Keeps a pass to the caller's limits, by calling a function that throws once they are used up.
class Pace {
 public:
  explicit Pace(std::function<void()> checkpoint) : checkpoint_(std::move(checkpoint)) {}

  void tick(std::size_t work) {
    if ((unchecked_ += work) < kCheckEvery) return;
    unchecked_ = 0;
    checkpoint_();
  }

 private:
  static constexpr std::size_t kCheckEvery = 1 << 16;

  std::function<void()> checkpoint_;
  std::size_t unchecked_ = 0;
};

// The entries of `images` at those places.
inline Nodes images_of(Row places, const Nodes& images) {
  Nodes found(places.size());
  std::ranges::transform(places, found.begin(), [&](Place place) { return images[place]; });
  return found;
}

}  // namespace mdd::circuit
