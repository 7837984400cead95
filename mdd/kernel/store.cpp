#include "store.hpp"

#include "marks.hpp"
#include "parallel.hpp"
#include "slots.hpp"

namespace mdd {
namespace {

// Threads take places in a level this many at a time. Places left over hold redundant rows, which
// nothing refers to and no table lists.
constexpr std::uint32_t kChunk = 1024;
constexpr std::size_t kLargeLevel = 1 << 16;

bool same_row(const Node* left, const Node* right, auto arity) {
  Node difference = 0;
  for (std::uint32_t state = 0; state < arity; ++state) difference |= left[state] ^ right[state];
  return difference == 0;
}

}  // namespace

Store::Store(Budget& budget, Reduction reduction)
    : budget_(&budget),
      reduction_(reduction),
      shelves_(budget),
      pages_(budget),
      free_pages_(budget),
      values_(budget),
      terminals_(budget),
      mark_bits_(budget),
      mark_ranks_(budget),
      mark_counts_(budget) {
  add_level(0);
  terminal(0);
  terminal(1);
}

Level Store::add_level(std::uint32_t arity) {
  mark_counts_.extend_to(shelves_.size() + 1, 0);
  shelves_.emplace_back(*budget_, arity);
  return depth() - 1;
}

void Store::remove_empty_level() {
  for (const Node page : shelves_.back().pages) free_pages_.push_back(page);
  shelves_.pop_back();
}

Node Store::terminal(Value value) {
  if (const auto known = terminals_.find(value); known != terminals_.end()) return known->second;
  Shelf& terminals = shelf(kTerminalLevel);
  reserve_ids(kTerminalLevel, terminals.count + 1);
  values_.resize(terminals.count + 1);
  values_.back() = value;
  terminals.reaches.reserve(terminals.count + 1);
  terminals.reaches[terminals.count] = reach_of(value);
  terminals_.emplace(value, terminals.id(terminals.count));
  return terminals.id(terminals.count++);
}

void Store::reserve_ids(Level level, std::size_t count) {
  Buffer<Node>& pages = shelf(level).pages;
  while (pages.size() * kPageSize < count) {
    if (free_pages_.empty()) {
      const std::size_t ids = (pages_.size() + 1) * kPageSize;
      if (ids > kNodeLimit) throw OutOfMemory("a manager holds at most 2^31 nodes");
      mark_bits_.extend_to(ids / 64, 0);
      mark_ranks_.resize(ids / 64);
      free_pages_.reserve(pages_.size() + 1);
      pages_.push_back({});
      free_pages_.push_back(ids - kPageSize);
    }
    pages.push_back(free_pages_.back());
    free_pages_.pop_back();
    pages_[pages.back() >> kPageBits] = {level, std::uint32_t(pages.size() - 1) * kPageSize};
  }
}

void Store::reserve(Level level, std::size_t count) {
  Shelf& nodes = shelf(level);
  reserve_ids(level, count);
  nodes.children.reserve(count * nodes.arity);
  if (nodes.keeps_reach()) nodes.reaches.reserve(count);
  if (!Slots::fit(nodes.table, count)) rebuild_table(nodes, count);
}

void Store::note_reach(Shelf& nodes, std::size_t position, const Node* row) const {
  Reach all = 0;
  for (std::uint32_t state = 0; state < nodes.arity; ++state) all |= reach(row[state]);
  nodes.reaches[position] = all;
}

void Store::rebuild_table(Shelf& nodes, std::size_t count) {
  Slots::reset(nodes.table, count);
  const Slots slots(nodes.table);
  const unsigned threads = threads_for(*budget_, nodes.count / 4);
  const auto enter = [&](auto arity, auto shared, std::size_t begin, std::size_t end) {
    std::uint64_t hashes[kBatch];
    for (std::size_t first = begin; first < end; first += kBatch) {
      const Node* rows = nodes.children.data() + first * arity;
      const std::size_t size = std::min(kBatch, end - first);
      for (std::size_t i = 0; i < size; ++i) hashes[i] = hash_words(rows + i * arity, arity);
      slots.for_each(hashes, size, [&](std::size_t i) {
        if (is_redundant(rows + i * arity, arity)) return;
        slots.find_or_enter<shared>(hashes[i], first + i, [](std::uint32_t) { return false; });
      });
    }
  };
  with_arity(nodes.arity, [&](auto arity) {
    if (threads == 1) return enter(arity, std::false_type{}, 0, nodes.count);
    budget_->team.run(threads, [&](std::size_t part) {
      enter(arity, std::true_type{}, nodes.count * part / threads,
            nodes.count * (part + 1) / threads);
    });
  });
}

template <bool Shared>
void Store::reduce_rows(Shelf& nodes, auto arity, Node* rows, std::size_t count, const Node* links,
                        bool ticks) {
  const Slots slots(nodes.table);
  Node* const stored = nodes.children.data();
  const Node* const pages = nodes.pages.data();
  std::uint32_t next = Shared ? 0 : nodes.count;
  std::uint32_t chunk_end = 0;
  for (std::size_t first = 0; first < count; first += kBatch) {
    Node* const batch = rows + first * arity;
    const std::size_t size = std::min(kBatch, count - first);
    for (Node* child = batch; child != batch + size * arity; ++child) {
      // A select of addresses, not a branch: which children are links is unpredictable.
      const Node* source = *child >= kNodeLimit ? links + (*child - kNodeLimit) : child;
      *child = *(arity > 2 && *child == kRepeat ? child - 1 : source);
    }
    std::uint64_t hashes[kBatch];
    Node* wanted[kBatch];
    std::size_t wanted_count = 0;
    for (Node* row = batch; row != batch + size * arity; row += arity) {
      hashes[wanted_count] = hash_words(row, arity);
      wanted[wanted_count] = row;
      wanted_count += !is_redundant(row, arity);
    }
    slots.for_each(hashes, wanted_count, [&](std::size_t i) {
      if (Shared && next == chunk_end) {
        next = __atomic_fetch_add(&nodes.count, kChunk, __ATOMIC_RELAXED);
        chunk_end = next + kChunk;
        std::fill_n(stored + std::size_t{next} * arity, std::size_t{kChunk} * arity, kZero);
      }
      Node* const row = wanted[i];
      Node* const place = stored + std::size_t{next} * arity;
      for (std::uint32_t state = 0; state < arity; ++state) place[state] = row[state];
      const auto found = slots.find_or_enter<Shared>(hashes[i], next, [&](std::size_t other) {
        return same_row(stored + other * arity, row, arity);
      });
      if (Shared && found != next) std::fill_n(place, std::uint32_t{arity}, kZero);
      if (arity > 3 && found == next) note_reach(nodes, next, row);
      next += found == next;
      row[0] = id_at(pages, found);
    });
    if (!Shared) {
      size_ += next - nodes.count;
      nodes.count = next;
    }
    if (ticks) budget_->tick(size);
  }
}

void Store::reduce(Level level, Node* rows, std::size_t count, const Node* links) {
  const unsigned threads = threads_for(*budget_, count);
  Shelf& nodes = shelf(level);
  reserve(level, nodes.count + count + (threads == 1 ? 0 : threads * kChunk));
  const std::size_t before = nodes.count;
  with_arity(nodes.arity, [&](auto arity) {
    if (threads == 1) return reduce_rows<false>(nodes, arity, rows, count, links, true);
    budget_->team.run(threads, [&](std::size_t part) {
      const std::size_t begin = count * part / threads, end = count * (part + 1) / threads;
      reduce_rows<true>(nodes, arity, rows + begin * arity, end - begin, links, part == 0);
    });
    size_ += nodes.count - before;
  });
  // A large table is half of its level's memory. Rebuilding it later costs less than this call did.
  if (count >= kLargeLevel && count >= before) nodes.table.release();
}

Node Store::make(Level level, const Node* children) {
  Shelf& nodes = shelf(level);
  const std::size_t arity = nodes.arity;
  budget_->tick(1);
  if (is_redundant(children, arity)) return children[0];
  reserve(level, nodes.count + 1);
  Node* const stored = nodes.children.data();
  const auto found =
      Slots(nodes.table)
          .find_or_enter<false>(hash_words(children, arity), nodes.count, [&](std::size_t other) {
            return same_row(stored + other * arity, children, arity);
          });
  if (found == nodes.count) {
    std::copy_n(children, arity, stored + found * arity);
    if (nodes.keeps_reach()) note_reach(nodes, found, children);
    ++nodes.count;
    ++size_;
  }
  return nodes.id(found);
}

void Store::collect(std::span<Node> roots) {
  {
    const Marks marks(*this, roots);
    const auto renumbered = [&](Node node) {
      return is_terminal(node) ? node : shelf(level(node)).id(marks.rank(node));
    };
    for (Node& root : roots) root = renumbered(root);
    size_ = 0;
    for (Level at = 0; at < depth(); ++at) {
      Shelf& nodes = shelf(at);
      nodes.table.release();
      // Ranks never exceed positions, so each level compacts in place.
      Node* packed = nodes.children.data();
      marks.for_each(at, [&](const Node* row) {
        packed = std::transform(row, row + nodes.arity, packed, renumbered);
      });
      if (nodes.keeps_reach()) {
        Reach* kept = nodes.reaches.data();
        marks.for_each_node(at, [&](Node node) { *kept++ = reach(node); });
        nodes.reaches.shrink_to(marks.count(at));
      }
      nodes.count = marks.count(at);
      nodes.children.shrink_to(std::size_t{nodes.count} * nodes.arity);
      size_ += nodes.count;
    }
  }
  for (Level at = 0; at < depth(); ++at) {
    Shelf& nodes = shelf(at);
    while (nodes.pages.size() * kPageSize >= nodes.count + kPageSize) {
      free_pages_.push_back(nodes.pages.back());
      nodes.pages.pop_back();
    }
  }
}

void Store::check() {
  const auto expect = [](bool holds, const char* failure) {
    if (!holds) throw std::logic_error(failure);
  };
  for (Level at = 0; at < depth(); ++at) {
    for (std::uint32_t place = 0, count = shelf(at).count; place < count; ++place) {
      const Node node = shelf(at).id(place);
      expect(level(node) == at && position(pages_.data(), node) == place, "a page is misfiled");
      const std::vector<Node> row(children(node), children(node) + arity(at));
      if (is_redundant(row.data(), arity(at))) {
        expect(std::count(row.begin(), row.end(), kZero) == arity(at), "a node is redundant");
        continue;
      }
      for (const Node child : row) {
        expect(child >> kPageBits < pages_.size() && level(child) > at, "a child is out of order");
        expect(position(pages_.data(), child) < size(level(child)), "a child was freed");
        expect(is_terminal(child) || !is_redundant(children(child), arity(level(child))),
               "a child is an unused place");
      }
      for (const Node child : row) {
        expect(!shelf(at).keeps_reach() || (reach(child) & ~reach(node)) == 0,
               "a reach is too narrow");
      }
      expect(make(at, row.data()) == node, "a node is not unique");
    }
  }
}

}  // namespace mdd
