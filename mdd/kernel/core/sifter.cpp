#include "core/sifter.hpp"

#include <bit>
#include <numeric>

#include "core/marks.hpp"

namespace mdd {

Sifter::Sifter(Store& store, std::span<Node> roots)
    : budget_(store.budget()),
      cells_(budget_),
      children_(budget_),
      free_cells_(budget_),
      order_(store.depth()),
      moving_(budget_),
      scratch_(budget_) {
  std::iota(order_.begin(), order_.end(), 0);
  for (const Level level : order_) {
    groups_.push_back({store.arity(level), 0, Buffer<Node>(budget_, 2, kNoNode)});
  }
  const Marks marks(store, roots);
  std::vector<Node> first(order_.size() + 1);
  const auto copy_of = [&](Node node) {
    const Node copy = first[Level(store.level(node) + 1)] + marks.rank(node);
    ++cells_[copy].references;
    return copy;
  };
  marks.for_each_node(kTerminalLevel, [&](Node node) {
    cells_.push_back({kTerminalLevel, 0, kNoNode, std::uint32_t(values_.size())});
    values_.push_back(store.value(node));
  });
  for (Level level = store.depth(); level-- > 0;) {
    first[level + 1] = cells_.size();
    const std::uint32_t arity = store.arity(level);
    scratch_.resize(arity);
    marks.for_each(level, [&](const Node* row) {
      std::transform(row, row + arity, scratch_.begin(), copy_of);
      cells_.push_back({level, 0, kNoNode, store_row(scratch_.data(), arity)});
      link(cells_.size() - 1);
      ++size_;
    });
  }
  for (Node& root : roots) root = copy_of(root);
}

Node& Sifter::bucket(Group& group, const Node* row) {
  return group.buckets[(hash_words(row, group.arity) >> 32) & (group.buckets.size() - 1)];
}

void Sifter::link(Node node) {
  Group& group = groups_[cells_[node].variable];
  if (++group.count > group.buckets.size()) fit_buckets(group);
  cells_[node].next = std::exchange(bucket(group, &children_[cells_[node].row]), node);
}

void Sifter::fit_buckets(Group& group) {
  const Buffer<Node> old =
      std::exchange(group.buckets, Buffer<Node>(budget_, std::bit_ceil(group.count + 1), kNoNode));
  for (Node node : old) {
    while (node != kNoNode) {
      Node& head = bucket(group, &children_[cells_[node].row]);
      node = std::exchange(cells_[node].next, std::exchange(head, node));
    }
  }
}

std::uint32_t Sifter::store_row(const Node* row, std::uint32_t arity) {
  std::size_t start = children_.size();
  if (auto& spare = free_rows_[arity]; !spare.empty()) {
    start = spare.back();
    spare.pop_back();
  } else {
    if (start + arity >= kNodeLimit) throw OutOfMemory("the diagrams are too large to sift");
    children_.resize(start + arity);
  }
  std::copy_n(row, arity, &children_[start]);
  return start;
}

// The node with these children, with one more reference.
Node Sifter::acquire(Level variable, const Node* row) {
  Group& group = groups_[variable];
  const std::uint32_t arity = group.arity;
  const auto is_match = [&](Node node) {
    const Node* other = &children_[cells_[node].row];
    return std::mismatch(row, row + arity, other).first == row + arity;
  };
  Node node = row[0];
  if (std::count(row, row + arity, node) != arity) {
    for (node = bucket(group, row); node != kNoNode && !is_match(node);) node = cells_[node].next;
  }
  if (node == kNoNode) {
    if (free_cells_.empty()) {
      free_cells_.push_back(cells_.size());
      cells_.push_back({});
    }
    node = free_cells_.back();
    free_cells_.pop_back();
    cells_[node] = {variable, 0, kNoNode, store_row(row, arity)};
    for (std::uint32_t state = 0; state < arity; ++state) ++cells_[row[state]].references;
    link(node);
    ++size_;
  }
  ++cells_[node].references;
  return node;
}

// In a swap the children of a dying node have new parents already, so nothing dies with it.
void Sifter::release(Node node) {
  Cell& cell = cells_[node];
  assert(cell.references > 0);
  if (--cell.references > 0) return;
  Group& group = groups_[cell.variable];
  const Node* row = &children_[cell.row];
  Node* from = &bucket(group, row);
  while (*from != node) from = &cells_[*from].next;
  *from = cell.next;
  for (std::uint32_t state = 0; state < group.arity; ++state) {
    assert(cells_[row[state]].references > 1);
    --cells_[row[state]].references;
  }
  free_rows_[group.arity].push_back(cell.row);
  free_cells_.push_back(node);
  --group.count;
  --size_;
}

void Sifter::swap_with_next(Level level) {
  const Level upper = order_[level], lower = order_[level + 1];
  std::swap(order_[level], order_[level + 1]);
  Group& group = groups_[upper];
  const std::uint32_t m = group.arity, n = groups_[lower].arity;
  budget_.charge(group.count + 1);
  budget_.tick(group.count + 1);
  if (group.buckets.size() > 8 * group.count + 8) fit_buckets(group);

  moving_.clear();
  const auto is_lower = [&](Node child) { return cells_[child].variable == lower; };
  for (Node& head : group.buckets) {
    for (Node* from = &head; *from != kNoNode;) {
      Cell& cell = cells_[*from];
      if (std::any_of(&children_[cell.row], &children_[cell.row] + m, is_lower)) {
        moving_.push_back(std::exchange(*from, cell.next));
      } else {
        from = &cell.next;
      }
    }
  }
  group.count -= moving_.size();

  scratch_.resize(2 * m + n);
  Node *const before = scratch_.data(), *const column = before + m, *const after = column + m;
  for (const Node node : moving_) {
    std::copy_n(&children_[cells_[node].row], m, before);
    for (std::uint32_t t = 0; t < n; ++t) {
      for (std::uint32_t s = 0; s < m; ++s) {
        column[s] = is_lower(before[s]) ? children_[cells_[before[s]].row + t] : before[s];
      }
      after[t] = acquire(upper, column);
    }
    for (std::uint32_t s = 0; s < m; ++s) release(before[s]);
    free_rows_[m].push_back(cells_[node].row);
    cells_[node].row = store_row(after, n);
    cells_[node].variable = lower;
    link(node);
  }
}

void Sifter::sift_variable(Level variable) {
  Level level = std::find(order_.begin(), order_.end(), variable) - order_.begin();
  Level best_level = level;
  std::size_t best_size = size_;
  const auto step_towards = [&](Level goal) {
    goal > level ? swap_with_next(level++) : swap_with_next(--level);
  };
  const Level start = level, bottom = order_.size() - 1;
  const Level nearer_end = level > bottom / 2 ? bottom : 0;
  for (const Level end : {nearer_end, bottom - nearer_end}) {
    while (level != start) step_towards(start);
    // A variable that has made things a fifth worse hardly ever finds a better place further on.
    while (level != end && size_ <= best_size + best_size / 5) {
      step_towards(end);
      if (size_ < best_size) {
        best_size = size_;
        best_level = level;
      }
    }
  }
  while (level != best_level) step_towards(best_level);
  assert(size_ == best_size && "the size depends on the order alone");
}

void Sifter::sift() {
  std::vector<Level> widest_first = order_;
  std::stable_sort(widest_first.begin(), widest_first.end(),
                   [&](Level a, Level b) { return groups_[a].count > groups_[b].count; });
  for (const Level variable : widest_first) {
    sift_variable(variable);
  }
}

void Sifter::write(Store& store, std::span<Node> roots) {
  for (const Level variable : order_) store.add_level(groups_[variable].arity);
  Buffer<Node> written(budget_, cells_.size());
  for (Node node = 0; node < values_.size(); ++node) written[node] = store.terminal(values_[node]);
  for (Level level = order_.size(); level-- > 0;) {
    const Group& group = groups_[order_[level]];
    scratch_.resize(group.arity);
    for (const Node head : group.buckets) {
      for (Node node = head; node != kNoNode; node = cells_[node].next) {
        const Node* row = &children_[cells_[node].row];
        std::transform(row, row + group.arity, scratch_.begin(),
                       [&](Node n) { return written[n]; });
        written[node] = store.make(level, scratch_.data());
      }
    }
  }
  for (Node& root : roots) root = written[root];
}

}  // namespace mdd
