// The set of nodes that some roots reach, numbered without gaps.
//
// Idea. A bit for each id, and for each word of bits the number of marks before it. A node's new
// number is then one population count away, and no table of forwarding addresses is needed.
//
// Phases, for each level from the top: count its marks, then mark its marked nodes' children.
//
// Cost. The marked edges, and a word for every 64 ids of the levels that are met.
#pragma once

#include <bit>

#include "core/store.hpp"

namespace mdd {

// It borrows the store's scratch bits, so only one may exist at a time. Its cost depends on the
// levels that it meets, not on how many the store has.
class Marks {
 public:
  enum class Ranks { kWithinLevels, kAcrossLevels };

  Marks(Store& store, std::span<const Node> roots, Ranks ranks = Ranks::kWithinLevels);
  Marks(const Marks&) = delete;
  ~Marks();

  // The levels that hold marked nodes, from the top, and then the terminals' if there is a root.
  const std::vector<Level>& levels() const { return levels_; }
  std::uint32_t count(Level level) const { return store_.mark_counts_[Level(level + 1)]; }

  // How many marked nodes come before this one: in its level, or in that and all above it.
  std::uint32_t rank(Node node) const {
    assert((store_.mark_bits_[node / 64] >> (node % 64) & 1) && "the node is marked");
    const std::uint64_t before = (std::uint64_t{1} << (node % 64)) - 1;
    return store_.mark_ranks_[node / 64] + std::popcount(store_.mark_bits_[node / 64] & before);
  }

  template <class Visit>
  void for_each_node(Level level, const Visit& visit) const {
    if (count(level) == 0) return;
    for_each_word(level, [&](std::size_t word) {
      for (auto bits = store_.mark_bits_[word]; bits; bits &= bits - 1) {
        visit(Node(word * 64 + std::countr_zero(bits)));
      }
    });
  }

  // Visits the children of each marked node of the level.
  template <class Visit>
  void for_each(Level level, const Visit& visit) const {
    const std::size_t arity = store_.arity(level);
    for_each_run(level, [&](const Node* row, const Node* end) {
      for (; row < end; row += arity) visit(row);
    });
  }

  // The same children as visit(begin, end), for each run of marked nodes that lie side by side.
  template <class Visit>
  void for_each_run(Level level, const Visit& visit) const {
    if (count(level) == 0) return;
    const std::size_t arity = store_.arity(level);
    const Node* rows = store_.subtable(level).children.data();
    std::size_t first = 0;
    for_each_word(level, [&](std::size_t word) {
      for (auto bits = store_.mark_bits_[word]; bits;) {
        const auto carried = bits + (bits & -bits);  // clears the lowest run, and sets the next bit
        visit(rows + (first + std::countr_zero(bits)) * arity,
              rows + (first + std::countr_zero(carried)) * arity);
        bits &= carried;
      }
      first += 64;
    });
  }

 private:
  template <class Visit>
  void for_each_word(Level level, const Visit& visit) const {
    for (const Node page : store_.subtable(level).pages) {
      for (std::size_t word = 0; word < Store::kPageSize / 64; ++word) visit(page / 64 + word);
    }
  }

  Store& store_;
  std::vector<Level> levels_;
};

}  // namespace mdd
