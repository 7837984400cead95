// The downward half of every operation on several diagrams: it finds, level by level, the distinct
// tuples of nodes that the operands reach together.
#pragma once

#include <array>
#include <atomic>

#include "agenda.hpp"
#include "parallel.hpp"
#include "slots.hpp"

namespace mdd {

template <std::size_t N>
using Tuple = std::array<Node, N>;

// The result is an unreduced diagram in `edges`. The roots come first. Then each tuple has a row
// with an edge for each state, which is an answer, kRepeat, or kNodeLimit plus the start of a row.
//
// A Source gives depth(), top(tuple) and rows(level). A Rule gives:
//   settle(tuple)   the answer if it is plain already, else kNoNode. It may rewrite the tuple, and
//                   is called from any thread.
//   combine(tuple)  the answer for terminals that settle left open.
//   recall(tuple)   an answer from an earlier operation, else kNoNode.
template <std::size_t N>
class Descent {
 public:
  struct Request {
    Tuple<N> tuple;
    std::uint32_t edge;
  };
  struct Layer {
    Level level;
    std::uint32_t begin;
    std::uint32_t end;
  };

  explicit Descent(Budget& budget)
      : edges(budget), layers(budget), worth_caching(budget), budget_(&budget) {}

  // root(i) gives the tuple whose answer goes to edges[i].
  template <class Source, class Rule, class Root>
  void run(const Source& source, Rule& rule, std::size_t root_count, const Root& root) {
    clear();
    enlist(1, source.depth());
    reserve_edges(root_count);
    edges.resize(root_count);
    for (std::size_t i = 0; i < root_count; ++i) {
      submit(source, rule, workers_[0], edges.data(), root(i), i);
    }
    for (Level level; (level = take_next_level()) != kTerminalLevel;) {
      level == source.depth() ? combine_terminals(rule) : expand_level(source, rule, level);
    }
    rest_workers();
  }

  // Also after an exception.
  void clear() {
    rest_workers();
    edges.recycle();
    layers.recycle();
    worth_caching.clear();
    active_ = 0;
  }

  void release() {
    clear();
    for (Worker& worker : workers_) worker.agenda.release();
  }

  Buffer<Node> edges;
  Buffer<Layer> layers;
  Buffer<Request> worth_caching;  // tuples near the top, each with the start of its row

 private:
  // Only the top of an operation uses the cache. That is where a chain of small operations meets
  // its earlier results; further down the misses would cost more than the hits save.
  static constexpr std::size_t kCachedEdges = 1024;
  // Threads take room for this many rows at a time. Rows left over are all 0, and nothing leads to
  // them.
  static constexpr std::size_t kChunkRows = 1024;

  struct alignas(64) Worker {
    explicit Worker(Budget& budget) : agenda(budget), seen(budget), table(budget), links(budget) {}

    Agenda<Request> agenda;
    std::span<const Request> taken;
    Buffer<Request> seen;  // this level's distinct tuples, each with the edge that leads to it
    Buffer<std::uint32_t> table;
    std::uint32_t next_edge, last_edge;  // the room that it has left for rows
    // On a shared level: the edges for the requests that fell to it, and where each producer's
    // begin.
    Buffer<Node> links;
    std::vector<std::size_t> first_links;
  };

  void enlist(unsigned count, Level depth) {
    while (workers_.size() < count) workers_.emplace_back(*budget_);
    for (; active_ < count; ++active_) {
      workers_[active_].agenda.prepare(std::size_t{depth} + 1);
      workers_[active_].taken = {};
    }
  }

  void rest_workers() {
    for (Worker& worker : workers_) {
      worker.agenda.clear();
      worker.seen.recycle();
      worker.table.recycle();
      worker.links.recycle();
    }
  }

  void reserve_edges(std::size_t count) {
    if (count >= kNodeLimit) throw OutOfMemory("one operation holds at most 2^31 edges");
    edges.reserve(count);
  }

  std::span<Worker> active() { return {workers_.data(), active_}; }

  Level take_next_level() {
    Level level = kTerminalLevel;
    for (Worker& worker : active()) level = std::min(level, worker.agenda.top());
    for (Worker& worker : active()) worker.taken = worker.agenda.take(level);
    return level;
  }

  template <class Source, class Rule>
  [[gnu::always_inline]] static void submit(const Source& source, const Rule& rule, Worker& worker,
                                            Node* out, Tuple<N> tuple, std::uint32_t edge) {
    const Node answer = rule.settle(tuple);
    if (answer != kNoNode) {
      out[edge] = answer;
      return;
    }
    worker.agenda.push(source.top(tuple), {tuple, edge});
  }

  template <class Rule>
  void combine_terminals(Rule& rule) {
    for (Worker& worker : active()) {
      for (const Request& request : worker.taken) {
        edges[request.edge] = rule.combine(request.tuple);
        budget_->tick(1);
      }
    }
  }

  template <class Source, class Rule>
  void expand_level(const Source& source, Rule& rule, Level level) {
    std::size_t requests = 0;
    for (Worker& worker : active()) requests += worker.taken.size();
    budget_->charge(requests);
    const unsigned threads = threads_for(*budget_, requests);
    const std::uint32_t arity = source.rows(level).arity, begin = edges.size();
    const std::size_t chunk_rows = threads == 1 ? requests : kChunkRows;
    reserve_edges(begin + (requests + (threads == 1 ? 0 : threads * kChunkRows)) * arity);
    enlist(threads, source.depth());
    Share share{level, requests, threads, begin + requests < kCachedEdges, chunk_rows * arity,
                begin};
    with_arity(arity, [&](auto width) {
      budget_->team.run(threads,
                        [&](unsigned part) { expand_part(source, rule, width, share, part); });
    });
    if (threads > 1)
      budget_->team.run(active_, [&](unsigned part) { deliver_links(threads, part); });
    const std::uint32_t end = threads == 1 ? workers_[0].next_edge : share.claimed.load();
    edges.resize(end);
    if (end != begin) layers.push_back({level, begin, end});
  }

  // Where an operand's children are. One that skips the level is its own child, with a stride of 0.
  struct Cursor {
    const Node* child;
    std::size_t stride;
  };
  using Cursors = std::array<Cursor, N>;

  struct Share {
    Level level;
    std::size_t requests;
    unsigned threads;
    bool cached;
    std::size_t chunk;
    alignas(64) std::atomic<std::uint32_t> claimed;
  };

  static unsigned part_of(std::uint64_t hash, unsigned threads) {
    return (hash & 0xFFFF) * threads >> 16;
  }

  // Each thread writes only to rows that it made. Two cores that write to one cache line by turns
  // are slower than one core.
  void deliver_links(unsigned threads, unsigned producer) {
    std::vector<const Node*> next;
    for (unsigned part = 0; part < threads; ++part) {
      next.push_back(workers_[part].links.data() + workers_[part].first_links[producer]);
    }
    for (const Request& request : workers_[producer].taken) {
      edges[request.edge] = *next[part_of(hash_words(request.tuple.data(), N), threads)]++;
    }
  }

  // Every thread reads all the requests and keeps those whose hash falls to it, so equal tuples
  // meet in one private table.
  template <class Source, class Rule>
  void expand_part(const Source& source, Rule& rule, auto arity, Share& share, unsigned part) {
    Worker& worker = workers_[part];
    const unsigned threads = share.threads;
    const std::size_t expected = share.requests / threads;
    worker.seen.clear();
    worker.links.clear();
    worker.first_links.clear();
    if (threads > 1) worker.links.reserve(expected + expected / 8);
    claim_room(share, worker);
    worker.seen.reserve(expected + kBatch);
    Slots::reset(worker.table, expected);
    const Request* batch[kBatch];
    std::uint64_t hashes[kBatch];
    std::size_t size = 0;
    const auto flush = [&] {
      expand_batch(source, rule, arity, share, worker, batch, hashes, size);
      if (part == 0) budget_->tick(size);
      size = 0;
    };
    for (const Worker& producer : active()) {
      if (threads > 1) worker.first_links.push_back(worker.links.size() + size);
      for (const Request& request : producer.taken) {
        batch[size] = &request;
        hashes[size] = hash_words(request.tuple.data(), N);
        size += part_of(hashes[size], threads) == part;
        if (size == kBatch) flush();
      }
    }
    flush();
    if (threads > 1) std::fill(&edges[worker.next_edge], edges.data() + worker.last_edge, kZero);
  }

  static void claim_room(Share& share, Worker& worker) {
    worker.next_edge = share.claimed.fetch_add(share.chunk, std::memory_order_relaxed);
    worker.last_edge = worker.next_edge + share.chunk;
  }

  template <class Source, class Rule>
  void expand_batch(const Source& source, Rule& rule, auto arity, Share& share, Worker& worker,
                    const Request* const* batch, const std::uint64_t* hashes, std::size_t size) {
    const std::uint32_t old_count = worker.seen.size();
    if (share.threads > 1 && !Slots::fit(worker.table, old_count + size)) enlarge_table(worker);
    const Slots slots(worker.table);

    worker.seen.reserve(old_count + size);
    Request* const seen = worker.seen.data();
    std::uint32_t count = old_count, found[kBatch];
    slots.for_each(hashes, size, [&](std::size_t i) {
      const Tuple<N> tuple = batch[i]->tuple;
      seen[count] = {tuple, kNoNode};
      found[i] = slots.find_or_enter<false>(
          hashes[i], count, [&](std::uint32_t other) { return same(seen[other].tuple, tuple); });
      count += found[i] == count;
    });
    worker.seen.resize(count);

    Cursors cursors[kBatch];
    Request* open[kBatch];
    std::size_t open_count = 0;
    const auto rows = source.rows(share.level);
    for (Request* fresh = seen + old_count; fresh != seen + count; ++fresh) {
      if (share.cached && (fresh->edge = rule.recall(fresh->tuple)) != kNoNode) continue;
      for (std::size_t k = 0; k < N; ++k) {
        const bool here = rows.holds(fresh->tuple[k]);
        cursors[open_count][k] = {here ? rows.of(fresh->tuple[k]) : &fresh->tuple[k], here};
        __builtin_prefetch(cursors[open_count][k].child);
      }
      open[open_count++] = fresh;
    }

    Node* const out = edges.data();
    std::uint32_t starts[kBatch];
    for (std::size_t i = 0; i < open_count; ++i) {
      if (worker.next_edge == worker.last_edge) claim_room(share, worker);
      starts[i] = std::exchange(worker.next_edge, worker.next_edge + arity);
      open[i]->edge = kNodeLimit + starts[i];
      if (share.cached) worth_caching.push_back({open[i]->tuple, starts[i]});
    }
    if (share.threads == 1) {
      for (std::size_t i = 0; i < size; ++i) out[batch[i]->edge] = seen[found[i]].edge;
    } else {
      for (std::size_t i = 0; i < size; ++i) worker.links.push_back(seen[found[i]].edge);
    }
    submit_children(source, rule, arity, worker, {cursors, open_count}, starts);
  }

  // Neighbouring states often lead to the same tuple. Which do is unpredictable, so they are sorted
  // out without a branch before the others are submitted.
  template <class Source, class Rule>
  void submit_children(const Source& source, const Rule& rule, auto arity, Worker& worker,
                       std::span<const Cursors> parents, const std::uint32_t* starts) {
    Node* const out = edges.data();
    Request distinct[kBatch];
    std::size_t count = 0;
    const auto flush = [&] {
      for (std::size_t i = 0; i < count; ++i)
        submit(source, rule, worker, out, distinct[i].tuple, distinct[i].edge);
      count = 0;
    };
    for (std::size_t i = 0; i < parents.size(); ++i) {
      Tuple<N> before{kNoNode};
      for (std::uint32_t state = 0; state < arity; ++state) {
        Tuple<N> tuple;
        for (std::size_t k = 0; k < N; ++k)
          tuple[k] = parents[i][k].child[state * parents[i][k].stride];
        distinct[count] = {tuple, starts[i] + state};
        if (arity > 2) out[starts[i] + state] = kRepeat;
        count += arity <= 2 || !same(tuple, before);
        before = tuple;
        if (count == kBatch) flush();
      }
    }
    flush();
  }

  static bool same(const Tuple<N>& left, const Tuple<N>& right) {
    return __builtin_memcmp(&left, &right, sizeof left) == 0;
  }

  // For a thread to which far more tuples fall than its fair share.
  static void enlarge_table(Worker& worker) {
    Slots::reset(worker.table, worker.table.size() + kBatch);
    const Slots slots(worker.table);
    for (std::uint32_t i = 0; i < worker.seen.size(); ++i) {
      const std::uint64_t hash = hash_words(worker.seen[i].tuple.data(), N);
      slots.find_or_enter<false>(hash, i, [](std::uint32_t) { return false; });
    }
  }

  Budget* budget_;
  std::vector<Worker> workers_;
  unsigned active_ = 0;
};

}  // namespace mdd
