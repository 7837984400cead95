// Sifting: a local search for a better order of the variables.
//
// Idea. Swapping two neighbouring levels touches no other level. So one variable can be tried in
// every place by a run of swaps, and left where the diagrams were smallest.
//
// Phases.
//   1. Copy the live nodes out of the store.
//   2. For each variable, the widest level first: swap it towards the nearer end, then towards the
//      other, and back to the best place.
//   3. Write the nodes into a new store.
//
// Cost. A swap is linear in its two levels; n variables take O(n^2) swaps.
//
// Source. Rudell, "Dynamic variable ordering for ordered binary decision diagrams", ICCAD 1993.
#pragma once

#include "core/store.hpp"

namespace mdd {

// Swapping two levels rewrites nodes in place and must know at once which of them die. So the copy
// has what the store does without: reference counts, and ids that say nothing about the level.
class Sifter {
 public:
  // Replaces each root by its id in the copy.
  Sifter(Store& store, std::span<Node> roots);

  void sift();

  Level former_level(Level level) const { return order_[level]; }
  // Fills an empty store, and replaces each root by its id there.
  void write(Store& store, std::span<Node> roots);

 private:
  // A variable is known here by the level that it had at first.
  struct Cell {
    Level variable;
    std::uint32_t references;
    Node next;          // in its bucket
    std::uint32_t row;  // where its children start; for a terminal, the index of its value
  };
  struct Group {
    std::uint32_t arity;
    std::size_t count;
    Buffer<Node> buckets;
  };

  Node& bucket(Group& group, const Node* row);
  void link(Node node);
  void fit_buckets(Group& group);
  std::uint32_t store_row(const Node* row, std::uint32_t arity);
  Node acquire(Level variable, const Node* row);
  void release(Node node);
  void swap_with_next(Level level);
  void sift_variable(Level variable);

  Budget& budget_;
  Buffer<Cell> cells_;
  Buffer<Node> children_;
  Buffer<Node> free_cells_;
  std::unordered_map<std::uint32_t, std::vector<std::uint32_t>> free_rows_;  // by arity
  std::vector<Value> values_;
  std::vector<Group> groups_;
  std::vector<Level> order_;
  std::size_t size_ = 0;
  Buffer<Node> moving_;
  Buffer<Node> scratch_;
};

}  // namespace mdd
