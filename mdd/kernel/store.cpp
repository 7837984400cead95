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

// With masks, since which children are links is unpredictable, and a compiler would branch.
void follow_links(Node* rows, std::size_t count, auto arity, const Node* links) {
  for (Node* row = rows; row != rows + count * arity; row += arity) {
    Node before = 0;
    for (std::uint32_t state = 0; state < arity; ++state) {
      const Node child = row[state];
      const Node if_repeat = arity > 2 && state > 0 ? -Node(child == kRepeat) : 0;
      const Node if_other = -Node(child >= kNodeLimit), if_link = if_other ^ if_repeat;
      const Node linked = links[(child - kNodeLimit) & if_link];
      row[state] = before = (child & ~if_other) | (linked & if_link) | (before & if_repeat);
    }
  }
}

}  // namespace

Store::Store(Budget& budget, Reduction reduction)
    : budget_(&budget),
      reduction_(reduction),
      shelves_(budget),
      pages_(budget),
      free_pages_(budget),
      reaches_(budget),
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
  if (arity > 3 && !keeps_reach()) start_keeping_reach();
  mark_counts_.extend_to(shelves_.size() + 1, 0);
  shelves_.emplace_back(*budget_, arity);
  return depth_++;
}

void Store::start_keeping_reach() {
  reaches_.assign(pages_.size() * kPageSize, kAnyValue);
  for (const auto& [value, terminal] : terminals_) reaches_[terminal] = reach_of(value);
}

void Store::remove_empty_level() {
  for (const Node page : shelves_.back().pages) free_pages_.push_back(page);
  shelves_.pop_back();
  --depth_;
}

Node Store::terminal(Value value) {
  if (const auto known = terminals_.find(value); known != terminals_.end()) return known->second;
  Shelf& terminals = shelf(kTerminalLevel);
  reserve_ids(kTerminalLevel, terminals.count + 1);
  values_.resize(terminals.count + 1);
  values_.back() = value;
  if (keeps_reach()) reaches_[terminals.id(terminals.count)] = reach_of(value);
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
      if (keeps_reach()) reaches_.resize(ids);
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

  if (!Slots::fit(nodes.table, count)) rebuild_table(nodes, count);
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
  Reach* const reaches = reaches_.data();
  std::uint32_t next = Shared ? 0 : nodes.count;
  std::uint32_t chunk_end = 0;
  for (std::size_t first = 0; first < count; first += kBatch) {
    Node* const batch = rows + first * arity;
    const std::size_t size = std::min(kBatch, count - first);
    if (links) follow_links(batch, size, arity, links);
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
      const Node node = id_at(pages, found);
      if (reaches && found == next) note_reach(reaches, node, row, arity);
      next += found == next;
      row[0] = node;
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
    if (keeps_reach()) note_reach(reaches_.data(), nodes.id(found), children, arity);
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
      marks.for_each_run(at, [&](const Node* begin, const Node* end) {
        packed = std::transform(begin, end, packed, renumbered);
      });
      if (std::uint32_t kept = 0; keeps_reach())
        marks.for_each_node(at, [&](Node node) { reaches_[nodes.id(kept++)] = reach(node); });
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
        expect(!keeps_reach() || reach(node) >= kAnyValue || (reach(child) & ~reach(node)) == 0,
               "a reach is too narrow");
      }
      expect(make(at, row.data()) == node, "a node is not unique");
    }
  }
}

}  // namespace mdd
