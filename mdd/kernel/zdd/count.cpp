// Counting a family's vectors exactly.
//
// Idea. The paths to a node are those to its parents, one order higher unless the edge is a 0-edge.
// So a node holds a count for each order, and adds them to each child's, shifted.
//
// Phases.
//   1. Survey: the range of orders at each node, and a rough total that sizes the numbers.
//   2. Add the counts down. They lie in pages, each held from its first use to its last node's
//   turn.
//
// Cost. The edges, times the orders at a node, times the words of the total.
#include <bit>
#include <cmath>

#include "support/batches.hpp"
#include "zdd/family.hpp"

namespace mdd {
namespace {

using Word = std::uint64_t;

// Adds numbers of `words` words each, which fill `length` words. No count exceeds the total, so
// none overflows.
void add(const Word* from, std::size_t length, std::uint32_t words, Word* to) {
  if (words == 1) return void(std::transform(from, from + length, to, to, std::plus<>{}));
  with_arity(words, [&](auto width) {
    for (const Word* const end = from + length; from != end; from += width, to += width) {
      Word carry = 0;
      for (std::size_t i = 0; i < width; ++i) {
        const Word added = from[i], sum = to[i] + added;
        to[i] = sum + carry;
        carry = (sum < added) | (sum + carry < sum);
      }
      assert(carry == 0);
    }
  });
}

class PathCounter {
 public:
  PathCounter(const Frozen& family, bool by_order, Budget& budget)
      : family_(family), by_order_(by_order), budget_(budget), paths_(budget, family.size(), {}) {}

  VectorCounts run() {
    survey();
    lay_out_pages();
    counts_of(paths_[0])[0] = 1;
    for_each_node([&](const Paths& parent, const Node* children, std::uint32_t arity) {
      if (parent.offset == 0 && parent.page > 0) pages_[parent.page - 1].words.release();
      const Word* const counts = counts_of(parent);
      for (std::uint32_t d = 0; d < arity; ++d) {
        if (rejects(children[d])) continue;
        const Paths& child = paths_[children[d]];
        const std::size_t shift = (parent.least + order_of(d) - child.least) * words_;
        assert(shift + length(parent) <= length(child));
        add(counts, length(parent), words_, counts_of(child) + shift);
      }
      budget_.tick(length(parent) / 16);
    });
    const Paths& accepted = paths_.back();
    const Word* const counts = counts_of(accepted);
    return {accepted.least, words_, {counts, counts + length(accepted)}};
  }

 private:
  static constexpr std::size_t kPageWords = 2048;

  struct Page {
    Buffer<Word> words;
    std::size_t size;
  };
  // Those from the root to one node.
  struct Paths {
    std::uint32_t least = kNodeLimit, most = 0;  // of their orders
    std::uint32_t page = 0, offset = 0;          // of their counts
  };

  bool rejects(Node node) const {
    return family_.inner_count() <= node && node + 1 < family_.size();
  }
  std::uint32_t order_of(std::uint32_t distance) const { return by_order_ && distance > 0; }
  std::size_t length(const Paths& paths) const { return (paths.most - paths.least + 1) * words_; }

  void for_each_node(const auto& visit) {
    for (Level level = 0; level < family_.depth(); ++level) {
      const Frozen::Rows rows = family_.rows(level);
      for (Node node = rows.first; node < rows.end; ++node)
        visit(paths_[node], rows.of(node), rows.arity);
      budget_.tick(rows.end - rows.first);
    }
  }

  void survey() {
    Buffer<double> rough(budget_, family_.size(), 0);
    rough[0] = 1;
    paths_[0].least = 0;
    for_each_node([&](const Paths& parent, const Node* children, std::uint32_t arity) {
      for (std::uint32_t d = 0; d < arity; ++d) {
        Paths& child = paths_[children[d]];
        child.least = std::min(child.least, parent.least + order_of(d));
        child.most = std::max(child.most, parent.most + order_of(d));
        rough[children[d]] += rough[&parent - paths_.data()];
      }
    });
    words_ =
        (std::isfinite(rough.back()) ? std::ilogb(rough.back()) + 1 : bits_of_all_vectors()) / 64 +
        1;
  }

  std::size_t bits_of_all_vectors() const {
    std::size_t bits = 0;
    for (Level level = 0; level < family_.depth(); ++level)
      bits += std::bit_width(family_.rows(level).arity - 1);
    return bits;
  }

  void lay_out_pages() {
    for (Node node = 0; node < family_.size(); ++node) {
      if (rejects(node)) continue;
      if (pages_.empty() || pages_.back().size >= kPageWords)
        pages_.push_back({Buffer<Word>(budget_), 0});
      Paths& paths = paths_[node];
      assert(paths.least <= paths.most && "the root reaches every node");
      paths.page = pages_.size() - 1;
      paths.offset = pages_.back().size;
      pages_.back().size += length(paths);
    }
  }

  Word* counts_of(const Paths& paths) {
    Page& page = pages_[paths.page];
    if (page.words.empty()) page.words.assign(page.size, 0);
    return &page.words[paths.offset];
  }

  const Frozen& family_;
  bool by_order_;
  Budget& budget_;
  Buffer<Paths> paths_;
  std::vector<Page> pages_;
  std::size_t words_ = 0;
};

}  // namespace

VectorCounts count_vectors(const Frozen& family, bool by_order, const Limits& limits) {
  require(family.values().back() == 1, "the family is empty");
  Budget budget(limits);
  return PathCounter(family, by_order, budget).run();
}

}  // namespace mdd
