#include "apply/descent.hpp"

#include <cstring>

#include "core/frozen.hpp"
#include "support/hash_index.hpp"

namespace mdd {
namespace {

template <std::size_t N>
MDD_ALWAYS_INLINE inline bool same(const Tuple<N>& left, const Tuple<N>& right) {
  return std::memcmp(&left, &right, sizeof left) == 0;
}

template <std::size_t N>
MDD_ALWAYS_INLINE inline ComputedTable::Key key_of(std::uint32_t tag, const Tuple<N>& tuple) {
  ComputedTable::Key words{tag};
  for (std::size_t k = 0; k < N; ++k) words[k + 1] = tuple[k];
  return words;
}

}  // namespace

// A row to be filled, and where each operand's children are. One that skips the level is its own
// child, with a stride of 0.
template <NodeSource Source, std::size_t N>
struct Descent<Source, N>::Parent {
  MDD_ALWAYS_INLINE void locate(const Rows& rows, const Tuple<N>& tuple) {
    for (std::size_t k = 0; k < N; ++k) {
      const bool here = rows.holds(tuple[k]);
      children[k] = here ? rows.of(tuple[k]) : &tuple[k];
      strides[k] = here;
      platform::prefetch(children[k]);
    }
    assert(std::ranges::max(strides) == 1 && "an operand is on this level");
  }

  const Node* children[N];
  std::uint32_t strides[N];
  std::uint32_t row;
};

template <NodeSource Source, std::size_t N>
Descent<Source, N>::Descent(Budget& budget, ComputedTable* computed, std::size_t cached_edges)
    : edges(budget),
      layers(budget),
      budget_(&budget),
      computed_(computed),
      cached_edges_(cached_edges),
      queues_(budget),
      distinct_(budget),
      table_(budget),
      missed_(budget) {}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::start(const Source& source, BatchRule<N>& rule, std::uint32_t tag,
                               std::size_t root_count) {
  source_ = &source;
  rule_ = &rule;
  tag_ = tag;
  edges.clear();
  layers.clear();
  missed_.clear();
  queues_.prepare(source.depth() + 1);
  add_edges(root_count);
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::descend() {
  while (!queues_.empty()) queues_.top() == source_->depth() ? combine_terminals() : expand_level();
  recycle_scratch();
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::combine_terminals() {
  const auto combine = [&](const Request<N>& request) {
    edges[request.edge] = rule_->combine(request.tuple);
    assert(edges[request.edge] < kNodeLimit && "combine must answer");
    budget_->tick(1);
  };
  queues_.take_top([&](Queue queue) { queues_.consume(queue, combine); });
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::expand_level() {
  const Level level = queues_.top();
  const std::uint32_t begin = edges.size();
  const auto rows = source_->rows(level);
  queues_.take_top([&](Queue requests) {
    if constexpr (N == 2) {
      with_arity(rows.arity, [&](auto arity) { expand(rows, arity, requests); });
    } else if (rows.arity == 2) {  // the other operations are too rare for more copies
      expand(rows, std::integral_constant<std::uint32_t, 2>{}, requests);
    } else {
      expand(rows, rows.arity, requests);
    }
  });
  assert(edges.size() > begin && (edges.size() - begin) % rows.arity == 0);
  layers.push_back({level, begin, std::uint32_t(edges.size())});
}

template <NodeSource Source, std::size_t N>
MDD_NOINLINE void Descent<Source, N>::expand(const Rows rows, auto arity, Queue requests) {
  budget_->charge(requests.size());
  const bool cached = tag_ != 0 && edges.size() + requests.size() < cached_edges_;
  std::uint32_t row = edges.size();
  deduplicate(requests, arity);
  add_edges(distinct_.size() * arity);
  for (std::size_t first = 0; first < distinct_.size(); first += kBatch) {
    // Phase 2.
    Parent parents[kBatch];
    Parent* end = parents;
    const std::size_t size = std::min(kBatch, distinct_.size() - first);
    const std::span<const Tuple<N>> tuples(&distinct_[first], size);
    if (cached && size > kAhead) {
      for (const Tuple<N>& tuple : tuples) computed_->prefetch(key_of(tag_, tuple));
    }
    for (const Tuple<N>& tuple : tuples) {
      if (!cached || !recall(tuple, row, arity)) {
        end->row = row;
        end++->locate(rows, tuple);
      }
      row += arity;
    }
    submit_children({parents, end}, arity);
    budget_->tick(size);
  }
}

// Phase 1. The rows will follow the edges that there are, in the order of distinct_.
template <NodeSource Source, std::size_t N>
MDD_NOINLINE void Descent<Source, N>::deduplicate(Queue requests, std::uint32_t arity) {
  HashIndex::reset_sparse(table_, requests.size());
  distinct_.resize(requests.size());
  const HashIndex index(table_);
  Tuple<N>* const distinct = distinct_.data();
  Node* const out = edges.data();
  const Node first_link = kNodeLimit + edges.size();
  std::uint32_t count = 0;
  const auto link = [&](const Request<N>& request) MDD_INLINE_LAMBDA {
    const Tuple<N> tuple = distinct[count] = request.tuple;
    const std::uint32_t found =
        index.find_or_keep(hash_words(tuple.data(), N), count,
                           [&](std::uint32_t other) { return same(distinct[other], tuple); });
    count += found == count;
    out[request.edge] = first_link + found * arity;
  };
  queues_.consume(requests, link, [&](const Request<N>& request) MDD_INLINE_LAMBDA {
    index.prefetch(hash_words(request.tuple.data(), N));
    platform::prefetch_to_write(out + request.edge);
  });
  distinct_.resize(count);
}

// A known answer fills the whole row, which so reduces to it.
template <NodeSource Source, std::size_t N>
MDD_ALWAYS_INLINE inline bool Descent<Source, N>::recall(const Tuple<N>& tuple, std::uint32_t row,
                                                         auto arity) {
  const Node answer = computed_->find(key_of(tag_, tuple));
  if (answer == kNoNode) {
    missed_.push_back({tuple, row});
  } else {
    std::fill_n(&edges[row], std::uint32_t{arity}, answer);
  }
  return answer != kNoNode;
}

// Phase 3.
template <NodeSource Source, std::size_t N>
MDD_ALWAYS_INLINE inline void Descent<Source, N>::submit_children(std::span<const Parent> parents,
                                                                  auto arity) {
  const std::uint32_t states = arity;
  Node* const out = edges.data();
  Request<N> children[kBatch];
  std::size_t count = 0;
  for (const Parent parent : parents) {
    Tuple<N> before{kNoNode};
#pragma GCC unroll 5
    for (std::uint32_t state = 0; state < states; ++state) {
      Tuple<N> tuple;
      for (std::size_t k = 0; k < N; ++k) tuple[k] = parent.children[k][state * parent.strides[k]];
      children[count] = {tuple, parent.row + state};
      if (arity > 2) out[parent.row + state] = kRepeat;
      count += arity <= 2 || !same(tuple, before);
      before = tuple;
      if (count == kBatch) submit({children, std::exchange(count, 0)});
    }
  }
  submit({children, count});
}

// Phase 4.
template <NodeSource Source, std::size_t N>
MDD_NOINLINE void Descent<Source, N>::submit(std::span<Request<N>> requests) {
  const Source& source = *source_;
  for (const Request<N>& open : rule_->settle(requests, edges.data())) {
    queues_.push(source.top(open.tuple), open);
  }
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::add_edges(std::size_t count) {
  if (edges.size() + count >= kNodeLimit)
    throw OutOfMemory("one operation holds at most 2^31 edges");
  edges.resize(edges.size() + count);
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::cache_answers() {
  for (const auto& [tuple, row] : missed_) {
    assert(edges[row] < kNodeLimit && "the row is reduced");
    computed_->enter(key_of(tag_, tuple), edges[row]);
  }
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::clear() {
  recycle_scratch();
  edges.recycle();
  layers.recycle();
  missed_.recycle();
}

template <NodeSource Source, std::size_t N>
void Descent<Source, N>::recycle_scratch() {
  queues_.recycle();
  distinct_.recycle();
  table_.recycle();
}

template class Descent<Store, 1>;
template class Descent<Store, 2>;
template class Descent<Store, 3>;
template class Descent<Frozen, 2>;

}  // namespace mdd
