// A proof, in constant time, that pruning would remove nothing.
//
// Idea. In a threshold function, such as "these units supply the demand", the nodes of a level form
// a chain: each accepts all that the one before it does. Rank them so, from the function that
// accepts nothing, 0, to the one that accepts all. A node's *overshoot* is a rank below which no
// node accepts any of its minimal vectors. If a sibling ranks lower, there is nothing to prune by
// it; the pruner would find that out only by walking both families. With two-state terms in falling
// order that is so at every node.
//
// Phases, for each level from the bottom.
//   1. Rank the nodes by the sum of their children's ranks, and check that they form a chain.
//   2. Find each node's overshoot from its children's.
// It gives up for good at the first level that is no chain, or that has an edge past the next level
// to an inner node. In most other functions that is within a few levels.
//
// Cost. Linear in the edges.
#pragma once

#include <numeric>

#include "core/frozen.hpp"

namespace mdd {

class ImplicationChain {
 public:
  // The terminals with the value accept. It proves something only of a monotone 0/1 function.
  ImplicationChain(const Frozen& diagram, Value value, bool monotone, Budget& budget)
      : diagram_(diagram),
        value_(value),
        budget_(budget),
        is_chain_(monotone && diagram.values().size() == 2),
        first_(diagram.inner_count()),
        end_(first_),
        places_(budget) {}

  // For two children of a node on the level above the last one added. False if it is not known.
  bool accepts_no_minimal_vector_of(Node node, Node sibling) const {
    return holds(node) && holds(sibling) && place(node).rank < place(sibling).overshoot;
  }

  void add_level(const Frozen::Rows& rows) {
    is_chain_ = is_chain_ && std::all_of(rows.children, rows.of(rows.end),
                                         [&](Node child) { return holds(child); });
    if (!is_chain_) return;
    const Buffer<Node> ranked = by_rank(rows);
    // Only a diagram that is not reduced has an inner node that accepts everything.
    is_chain_ = place(rows.of(ranked[ranked.size() - 1])[0]).rank < top_rank() ||
                place(rows.of(ranked[ranked.size() - 1])[rows.arity - 1]).rank < top_rank();
    if (!is_chain_) return;
    Buffer<Place> places(budget_, ranked.size());
    for (std::uint32_t i = 0; i < ranked.size(); ++i) {
      places[ranked[i] - rows.first] = {i + 1, i + 1};
    }
    for (std::uint32_t state = 0; state < rows.arity; ++state) {
      is_chain_ = follow_state(rows, ranked, state, places);
      if (!is_chain_) return;
    }
    places_ = std::move(places);
    first_ = rows.first;
    end_ = rows.end;
  }

 private:
  struct Place {
    std::uint32_t rank, overshoot;
  };

  bool holds(Node node) const {
    return is_chain_ && (node < end_ || node >= diagram_.inner_count());
  }
  std::uint32_t top_rank() const { return end_ - first_ + 1; }

  // A terminal that rejects has no minimal vector. One that accepts has the base vector, which no
  // inner node of a monotone function accepts.
  Place place(Node node) const {
    assert(holds(node) && node >= first_);
    if (node < end_) return places_[node - first_];
    const bool accepts = diagram_.values()[node - diagram_.inner_count()] == value_;
    return accepts ? Place{top_rank(), top_rank()} : Place{0, top_rank() + 1};
  }

  // Phase 1, by a counting sort.
  Buffer<Node> by_rank(const Frozen::Rows& rows) const {
    const auto key = [&](Node node) {
      std::size_t sum = 0;
      for (std::uint32_t state = 0; state < rows.arity; ++state)
        sum += place(rows.of(node)[state]).rank;
      return sum;
    };
    Buffer<std::uint32_t> starts(budget_, std::size_t{rows.arity} * top_rank() + 2, 0);
    for (Node node = rows.first; node < rows.end; ++node) ++starts[key(node) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    Buffer<Node> ranked(budget_, rows.end - rows.first);
    for (Node node = rows.first; node < rows.end; ++node) ranked[starts[key(node)]++] = node;
    return ranked;
  }

  // Phase 2, for the minimal vectors that begin with one state: a node can accept one only if its
  // own child in that state ranks at the overshoot of theirs, or higher. False if the level is no
  // chain.
  bool follow_state(const Frozen::Rows& rows, const Buffer<Node>& ranked, std::uint32_t state,
                    Buffer<Place>& places) const {
    // For each rank below: the lowest rank here whose child has at least that.
    Buffer<std::uint32_t> lowest(budget_);
    for (std::uint32_t i = 0; i < ranked.size(); ++i) {
      const std::uint32_t rank = place(rows.of(ranked[i])[state]).rank;
      if (rank + 1 < lowest.size()) return false;
      lowest.extend_to(rank + 1, i + 1);
    }
    lowest.extend_to(top_rank() + 2, ranked.size() + 1);
    for (Node node = rows.first; node < rows.end; ++node) {
      std::uint32_t& overshoot = places[node - rows.first].overshoot;
      overshoot = std::min(overshoot, lowest[place(rows.of(node)[state]).overshoot]);
    }
    return true;
  }

  const Frozen& diagram_;
  Value value_;
  Budget& budget_;
  bool is_chain_;
  Node first_, end_;  // the nodes of the last level added
  Buffer<Place> places_;
};

}  // namespace mdd
