// The nodes of reduced ordered diagrams.
//
// Idea. Every node is made through a unique table, so equal functions have equal ids. Each level
// has a subtable of its own: a flat array of children, and a hash index over it. A node is nothing
// but its children, and has no reference count.
//
// Phases of a collection.
//   1. Mark what the roots reach (marks.hpp).
//   2. Compact each level in place, renumbering children by their rank among the marked.
//   3. Give back the pages of ids that fell empty.
//
// Cost. One expected probe to make a node. A collection is linear in the store.
//
// Source. Brace, Rudell and Bryant, "Efficient implementation of a BDD package", DAC 1990.
#pragma once

#include <span>
#include <unordered_map>

#include "core/value_mask.hpp"
#include "support/buffer.hpp"

namespace mdd {

enum class Reduction {
  kPlain,           // no node has all its children equal
  kZeroSuppressed,  // no node has the terminal 0 as every child but its first
};

// Node ids are handed to the levels in pages. The page table is small enough to stay in the cache,
// so finding a node's level never touches the node.
class Store {
 public:
  static constexpr unsigned kPageBits = 8;
  static constexpr Node kPageSize = Node{1} << kPageBits;

  struct Page {
    Level level;
    std::uint32_t first;  // the position of the page's first node in its level
  };

  // The children of the nodes of one level; good until that level grows.
  struct Rows {
    const Node* of(Node node) const {
      assert(holds(node));
      return children + std::size_t{position(pages, node)} * arity;
    }

    bool holds(Node node) const { return pages[node >> kPageBits].level == level; }

    Level level;
    const Page* pages;
    const Node* children;
    std::uint32_t arity;
  };

  explicit Store(Budget& budget, Reduction reduction = Reduction::kPlain);

  Budget& budget() const { return *budget_; }
  Level add_level(std::uint32_t arity);
  void remove_empty_level();
  Level depth() const { return depth_; }
  std::uint32_t arity(Level level) const { return subtable(level).arity; }
  std::size_t size() const { return size_; }
  std::size_t size(Level level) const { return subtable(level).count; }

  Level level(Node node) const { return pages_[node >> kPageBits].level; }
  // The highest level among the nodes; depth() if all are terminals.
  MDD_ALWAYS_INLINE Level top(std::span<const Node> nodes) const {
    Level highest = depth();
    for (const Node node : nodes) highest = std::min(highest, level(node));
    return highest;
  }
  bool is_terminal(Node node) const { return level(node) == kTerminalLevel; }
  Value value(Node terminal) const {
    assert(is_terminal(terminal));
    return values_[position(pages_.data(), terminal)];
  }
  Rows rows(Level level) const {
    return {level, pages_.data(), subtable(level).children.data(), subtable(level).arity};
  }
  const Node* children(Node node) const { return rows(level(node)).of(node); }

  // Unless some variable has over three states, it would cost more than it saves.
  bool keeps_masks() const { return !masks_.empty(); }
  ValueMask mask(Node node) const { return masks_[node]; }

  Node terminal(Value value);

  // Makes a node of each of `count` rows of children, and puts it in the row's first place.
  // A child may also be kRepeat, or kNodeLimit plus the index in `links` where the real child
  // stands.
  void reduce(Level level, Node* rows, std::size_t count, const Node* links = nullptr);
  // The same for a single row, which is left as it was.
  Node make(Level level, const Node* children);

  // Frees all that the roots do not reach, and renumbers the rest. Allocates nothing in the budget.
  void collect(std::span<Node> roots);

  // Throws std::logic_error unless every node is ordered, reduced and unique.
  void check();

 private:
  friend class Marks;

  struct Subtable {
    Subtable(Budget& budget, std::uint32_t states)
        : arity(states), children(budget), table(budget), pages(budget) {}
    Node id(std::uint32_t at) const { return id_at(pages.data(), at); }

    std::uint32_t arity;
    std::uint32_t count = 0;
    Buffer<Node> children;

    Buffer<std::uint32_t> table;  // may be dropped, and is rebuilt when next needed
    Buffer<Node> pages;           // the first id of each
  };

  static Node id_at(const Node* pages, std::uint32_t at) {
    return pages[at >> kPageBits] | (at & (kPageSize - 1));
  }
  static std::uint32_t position(const Page* pages, Node node) {
    return pages[node >> kPageBits].first + (node & (kPageSize - 1));
  }

  // The terminals' level wraps round to subtable 0.
  Subtable& subtable(Level level) { return subtables_[Level(level + 1)]; }
  const Subtable& subtable(Level level) const { return subtables_[Level(level + 1)]; }

  MDD_ALWAYS_INLINE bool is_redundant(const Node* row, auto arity) const {
    const Node skipped = reduction_ == Reduction::kPlain ? row[0] : kZero;
    Node difference = 0;
    for (std::uint32_t state = 1; state < arity; ++state) difference |= row[state] ^ skipped;
    return difference == 0;
  }

  bool lies_below(Level parent, const Node* row) const {
    return std::all_of(row, row + arity(parent), [&](Node child) { return level(child) > parent; });
  }

  static void note_mask(ValueMask* masks, Node node, const Node* row, auto arity) {
    ValueMask all = 0;
    for (std::uint32_t state = 0; state < arity; ++state) all |= masks[row[state]];
    masks[node] = all;
  }

  void start_keeping_masks();
  void reserve(Level level, std::size_t count);
  void reserve_ids(Level level, std::size_t count);
  void rebuild_table(Subtable& subtable, std::size_t count);
  void reduce_rows(Subtable& subtable, auto arity, Node* rows, std::size_t count,
                   const Node* links);

  Budget* budget_;
  Reduction reduction_;
  std::size_t size_ = 0;
  Level depth_ = kTerminalLevel;  // wraps to 0 with the terminals' subtable
  Vector<Subtable> subtables_;
  Buffer<Page> pages_;
  Buffer<Node> free_pages_;
  Buffer<ValueMask> masks_;  // by id
  Buffer<Value> values_;
  std::unordered_map<Value, Node, std::hash<Value>, std::equal_to<>,
                     BudgetAllocator<std::pair<const Value, Node>>>
      terminals_;
  // Scratch for Marks, a bit for each id. It grows with the pages, so that a full store can
  // collect.
  Buffer<std::uint64_t> mark_bits_;
  Buffer<std::uint32_t> mark_ranks_;
  Buffer<std::uint32_t> mark_counts_;
};

}  // namespace mdd
