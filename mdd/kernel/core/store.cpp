#include "core/store.hpp"

#include "core/marks.hpp"
#include "support/batches.hpp"
#include "support/hash_index.hpp"

namespace mdd {
namespace {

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
      subtables_(budget),
      pages_(budget),
      free_pages_(budget),
      masks_(budget),
      values_(budget),
      terminals_(budget),
      mark_bits_(budget),
      mark_ranks_(budget),
      mark_counts_(budget) {
  add_level(0);
  terminal(0);
  terminal(1);
  assert(value(kZero) == 0 && value(kOne) == 1);
}

Level Store::add_level(std::uint32_t arity) {
  if (arity > 3 && !keeps_masks()) start_keeping_masks();
  mark_counts_.extend_to(subtables_.size() + 1, 0);
  subtables_.emplace_back(*budget_, arity);
  return depth_++;
}

void Store::start_keeping_masks() {
  masks_.assign(pages_.size() * kPageSize, kAnyValue);
  for (const auto& [value, terminal] : terminals_) masks_[terminal] = mask_of(value);
}

void Store::remove_empty_level() {
  assert(subtables_.back().count == 0);
  for (const Node page : subtables_.back().pages) free_pages_.push_back(page);
  subtables_.pop_back();
  --depth_;
}

Node Store::terminal(Value value) {
  if (const auto known = terminals_.find(value); known != terminals_.end()) return known->second;
  Subtable& terminals = subtable(kTerminalLevel);
  reserve_ids(kTerminalLevel, terminals.count + 1);
  values_.resize(terminals.count + 1);
  values_.back() = value;
  if (keeps_masks()) masks_[terminals.id(terminals.count)] = mask_of(value);
  terminals_.emplace(value, terminals.id(terminals.count));
  return terminals.id(terminals.count++);
}

void Store::reserve_ids(Level level, std::size_t count) {
  Buffer<Node>& pages = subtable(level).pages;
  while (pages.size() * kPageSize < count) {
    if (free_pages_.empty()) {
      const std::size_t ids = (pages_.size() + 1) * kPageSize;
      if (ids > kNodeLimit) throw OutOfMemory("a manager holds at most 2^31 nodes");
      mark_bits_.extend_to(ids / 64, 0);
      mark_ranks_.resize(ids / 64);
      if (keeps_masks()) masks_.resize(ids);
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
  Subtable& nodes = subtable(level);
  reserve_ids(level, count);
  nodes.children.reserve(count * nodes.arity);

  if (!HashIndex::fit(nodes.table, count)) rebuild_table(nodes, count);
}

void Store::rebuild_table(Subtable& nodes, std::size_t count) {
  HashIndex::reset(nodes.table, count);
  const HashIndex slots(nodes.table);
  with_arity(nodes.arity, [&](auto arity) {
    std::uint64_t hashes[kBatch];
    for (std::size_t first = 0; first < nodes.count; first += kBatch) {
      const Node* rows = nodes.children.data() + first * arity;
      const std::size_t size = std::min(kBatch, nodes.count - first);
      for (std::size_t i = 0; i < size; ++i) hashes[i] = hash_words(rows + i * arity, arity);
      slots.for_each(hashes, size, [&](std::size_t i) {
        slots.find_or_enter(hashes[i], first + i, [](std::uint32_t) { return false; });
      });
    }
  });
}

void Store::reduce_rows(Subtable& nodes, auto arity, Node* rows, std::size_t count,
                        const Node* links) {
  const HashIndex slots(nodes.table);
  Node* const stored = nodes.children.data();
  const Node* const pages = nodes.pages.data();
  ValueMask* const masks = masks_.data();
  std::uint32_t next = nodes.count;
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
    slots.for_each(hashes, wanted_count, [&](std::size_t i) MDD_INLINE_LAMBDA {
      Node* const row = wanted[i];
      Node* const place = stored + std::size_t{next} * arity;
      for (std::uint32_t state = 0; state < arity; ++state) place[state] = row[state];
      const auto found = slots.find_or_enter(hashes[i], next, [&](std::size_t other) {
        return same_row(stored + other * arity, row, arity);
      });
      const Node node = id_at(pages, found);
      assert(lies_below(level(node), row));
      if (masks) note_mask(masks, node, row, arity);
      next += found == next;
      row[0] = node;
    });
    size_ += next - nodes.count;
    nodes.count = next;
    budget_->tick(size);
  }
}

void Store::reduce(Level level, Node* rows, std::size_t count, const Node* links) {
  Subtable& nodes = subtable(level);
  const std::size_t before = nodes.count;
  reserve(level, before + count);
  with_arity(nodes.arity, [&](auto arity) { reduce_rows(nodes, arity, rows, count, links); });
  // A large table is half of its level's memory. Rebuilding it later costs less than this call did.
  if (count >= kLargeLevel && count >= before) nodes.table.release();
}

Node Store::make(Level level, const Node* children) {
  Subtable& nodes = subtable(level);
  const std::size_t arity = nodes.arity;
  assert(lies_below(level, children));
  budget_->tick(1);
  if (is_redundant(children, arity)) return children[0];
  reserve(level, nodes.count + 1);
  Node* const stored = nodes.children.data();
  const auto found =
      HashIndex(nodes.table)
          .find_or_enter(hash_words(children, arity), nodes.count, [&](std::size_t other) {
            return same_row(stored + other * arity, children, arity);
          });
  if (found == nodes.count) {
    std::copy_n(children, arity, stored + found * arity);
    if (keeps_masks()) note_mask(masks_.data(), nodes.id(found), children, arity);
    ++nodes.count;
    ++size_;
  }
  return nodes.id(found);
}

void Store::collect(std::span<Node> roots) {
  {
    const Marks marks(*this, roots);
    const auto renumbered = [&](Node node) {
      return is_terminal(node) ? node : subtable(level(node)).id(marks.rank(node));
    };
    for (Node& root : roots) root = renumbered(root);
    size_ = 0;
    for (Level at = 0; at < depth(); ++at) {
      Subtable& nodes = subtable(at);
      nodes.table.release();
      // Ranks never exceed positions, so each level compacts in place.
      Node* packed = nodes.children.data();
      marks.for_each_run(at, [&](const Node* begin, const Node* end) {
        packed = std::transform(begin, end, packed, renumbered);
      });
      if (std::uint32_t kept = 0; keeps_masks())
        marks.for_each_node(at, [&](Node node) { masks_[nodes.id(kept++)] = mask(node); });
      nodes.count = marks.count(at);
      nodes.children.shrink_to(std::size_t{nodes.count} * nodes.arity);
      size_ += nodes.count;
    }
  }
  for (Level at = 0; at < depth(); ++at) {
    Subtable& nodes = subtable(at);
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
    for (std::uint32_t place = 0, count = subtable(at).count; place < count; ++place) {
      const Node node = subtable(at).id(place);
      expect(level(node) == at && position(pages_.data(), node) == place, "a page is misfiled");
      const std::vector<Node> row(children(node), children(node) + arity(at));
      expect(!is_redundant(row.data(), arity(at)), "a node is redundant");
      for (const Node child : row) {
        expect(child >> kPageBits < pages_.size() && level(child) > at, "a child is out of order");
        expect(position(pages_.data(), child) < size(level(child)), "a child was freed");
        expect(!keeps_masks() || mask(node) >= kAnyValue || (mask(child) & ~mask(node)) == 0,
               "a value mask is too narrow");
      }
      expect(make(at, row.data()) == node, "a node is not unique");
    }
  }
}

}  // namespace mdd
