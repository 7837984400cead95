// Sparse vectors that share their tails, and are compared without being read.
//
// Idea. A vector is a linked list, so one more entry costs one cell. To find the first variable in
// which two differ, each is also a binary trie over the variables' numbers, which shares all but
// one path with its tail's. A trie node holds a *fingerprint*: the sum of the 64-bit hashes of the
// entries below it. The search goes left where the left fingerprints differ, and else right. Sums
// add, so a vector may be given in two parts.
//
// Were two fingerprints equal by chance, 1 in 2^64, two vectors might compare the wrong way round.
//
// Cost. With n variables, O(log n) for a comparison, and as much once for each cell that one needs.
#pragma once

#include <array>
#include <bit>

#include "zdd/family.hpp"

namespace mdd {

class VectorLists {
 public:
  using List = std::uint32_t;
  using Parts = std::array<List, 2>;  // with no variable in common
  static constexpr List kEmpty = 0;

  VectorLists(std::size_t variables, Budget& budget)
      : height_(std::bit_width(variables)),
        cells_(budget, 1, {}),
        tries_(budget, 1, {}),
        pending_(budget) {}

  List with(List tail, Variable variable, std::uint32_t distance) {
    if (distance == 0) return tail;
    return append(cells_, {variable, distance, std::min(variable, cells_[tail].lowest), tail});
  }

  void read(List list, SparseVector& vector) const {
    for (; list != kEmpty; list = cells_[list].tail)
      vector.emplace_back(cells_[list].variable, cells_[list].distance);
  }

  // Whether `a` is further from the base than `b`, in the first variable in which they differ.
  bool is_further(Parts a, Parts b) {
    if (lowest(a) != lowest(b)) return lowest(a) < lowest(b);
    for (List* part : {&a[0], &a[1], &b[0], &b[1]}) *part = trie_of(*part);
    for (unsigned bit = height_; bit-- > 0;) {
      const bool side = fingerprint(half(a, 0)) == fingerprint(half(b, 0));
      a = half(a, side);
      b = half(b, side);
    }
    return distance_at(a) > distance_at(b);
  }

 private:
  struct Cell {
    Variable variable = 0;
    std::uint32_t distance = 0;
    Variable lowest = std::numeric_limits<Variable>::max();  // in the list from here on
    List tail = kEmpty;
    std::uint32_t trie = kEmpty;  // until a comparison needs it
  };
  struct Trie {
    std::uint64_t fingerprint;
    std::uint32_t halves[2];  // in a leaf, the first is the distance
  };

  template <class T>
  static std::uint32_t append(Buffer<T>& items, const T& item) {
    if (items.size() >= kNodeLimit) throw OutOfMemory("there are too many vectors to rank");
    items.push_back(item);
    return items.size() - 1;
  }

  Variable lowest(Parts lists) const {
    return std::min(cells_[lists[0]].lowest, cells_[lists[1]].lowest);
  }
  Parts half(Parts tries, bool side) const {
    return {tries_[tries[0]].halves[side], tries_[tries[1]].halves[side]};
  }
  std::uint64_t fingerprint(Parts tries) const {
    return tries_[tries[0]].fingerprint + tries_[tries[1]].fingerprint;
  }
  std::uint32_t distance_at(Parts leaves) const {
    return tries_[leaves[0]].halves[0] + tries_[leaves[1]].halves[0];
  }

  std::uint32_t trie_of(List list) {
    for (List at = list; at != kEmpty && cells_[at].trie == kEmpty; at = cells_[at].tail)
      pending_.push_back(at);
    for (; !pending_.empty(); pending_.pop_back()) {
      Cell& cell = cells_[pending_.back()];
      cell.trie = inserted(cells_[cell.tail].trie, cell);
    }
    return cells_[list].trie;
  }

  // Copies the path to the cell's variable; each copy's child on that path is the next copy.
  std::uint32_t inserted(std::uint32_t trie, const Cell& cell) {
    const std::uint32_t entry[] = {cell.variable, cell.distance, cell.variable},
                        root = tries_.size();
    const std::uint64_t hash = hash_words(entry, 3);
    for (unsigned bit = height_; bit-- > 0;) {
      Trie copy = tries_[trie];
      copy.fingerprint += hash;
      trie = std::exchange(copy.halves[cell.variable >> bit & 1], tries_.size() + 1);
      append(tries_, copy);
    }
    assert(trie == kEmpty && "a vector names a variable once");
    append(tries_, {hash, {cell.distance, 0}});
    return root;
  }

  unsigned height_;
  Buffer<Cell> cells_;
  Buffer<Trie> tries_;
  Buffer<List> pending_;
};

}  // namespace mdd
