// For each step of a monotone diagram with two values: the states at or below one in which that
// step changes the value. These are the *closures* of the steps' pivotal states.
//
// Idea. Child s of a closure is the union of the closures of children s and above. So closures are
// made from the bottom up, and what lies below a step's level depends only on a pair of nodes,
// which many steps have in common.
//
// Phases.
//   1. Once: descend from the pair (child s, child s - 1) of every node (descent.hpp), and close
//      each pair's difference on the way back up.
//   2. For each step: start from its pairs' closures, and close the levels above its own.
//
// Cost. A union for each edge of a pair, and for each step one for each edge above it. The unions
// of a level lead to those of the levels below, so here all results go into the computed table.
//
// Source. Our own. analysis/solve/cut_events.py shows how they give the Fussell-Vesely importance.
#pragma once

#include "apply/apply.hpp"
#include "core/frozen.hpp"

namespace mdd {

class PivotalClosures {
 public:
  PivotalClosures(FrozenPtr diagram, const Limits& limits);

  // For the step from `state` to the one below it; 1 in the closure, and 0 elsewhere. It does not
  // test the step's own variable.
  FrozenPtr of_step(Level level, std::uint32_t state);

 private:
  void close_pairs();
  // Leaves in the first place of each row the closure that has the row's closures as its parts.
  void close_rows(Level level, Node* rows, std::size_t count);

  FrozenPtr diagram_;
  std::shared_ptr<Budget> budget_;
  Store store_;
  Applier applier_;
  std::vector<Variable> variables_;  // by level
  Buffer<Node> of_pairs_;            // by edge of the diagram; 0 for state 0
  Buffer<Node> closures_, rows_;     // for the step at hand: by node, and those of one level
  std::size_t collect_at_ = 0;
};

}  // namespace mdd
