// What an operation must supply to the descent and to the apply.
#pragma once

#include <array>
#include <concepts>

#include "support/types.hpp"

namespace mdd {

// One node of each operand.
template <std::size_t N>
using Tuple = std::array<Node, N>;

// Where the operands' nodes are: a Store, or a Frozen diagram.
template <class Source>
concept NodeSource = requires(const Source source, Tuple<1> tuple, Level level, Node node) {
  // The number of levels.
  { source.depth() } -> std::same_as<Level>;
  // The highest level among the nodes; depth() if all are terminals.
  { source.top(tuple) } -> std::same_as<Level>;
  // For a node that is not above the level: whether it is on it, and if so its children.
  { source.rows(level).holds(node) } -> std::same_as<bool>;
  { source.rows(level).of(node) } -> std::same_as<const Node*>;
};

// An operation on kOperands diagrams that works state by state: child s of the answer is the answer
// for the operands' children s. An answer is a number below kNodeLimit, and depends on the tuple
// alone. For the apply it is a node of the store, not above the tuple's top level.
template <class Rule>
concept DescentRule = requires(const Rule rule, Tuple<Rule::kOperands> tuple) {
  // The answer if it is plain already, else kNoNode. It may replace a node by a descendant that
  // gives the same answer. It runs while the operands' rows are being read, so it may change
  // nothing else; in particular it may not make a terminal.
  { rule.terminal_case(tuple) } -> std::same_as<Node>;
  // The answer, never kNoNode, for terminals that terminal_case left open. It may make a
  // terminal, or throw.
  { rule.combine(tuple) } -> std::same_as<Node>;
  // Rules with equal tags share their entries in the computed table, so they must give equal
  // answers. The tag 0 keeps a rule out of that table.
  { rule.tag } -> std::convertible_to<std::uint32_t>;
};

}  // namespace mdd
