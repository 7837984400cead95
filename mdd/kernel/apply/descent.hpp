// The downward half of every operation on several diagrams (see apply.hpp for the sources).
//
// Idea. A *request* asks for the answer to a tuple of nodes, and names the edge that is to hold it.
// It waits in a queue of its tuple's top level. Levels are taken from the top, so all requests for
// one tuple are there together: a small table for that queue alone finds the repeats, where a
// recursion needs a table for the whole operation.
//
// The result is an unreduced diagram in one array, `edges`. The roots come first; then each
// distinct tuple has a *row*, with an edge for each state. An edge holds
//   - an answer of the rule, which is below kNodeLimit; or
//   - a *link*: kNodeLimit plus the start of a row on a lower level; or
//   - kRepeat: the same as the edge before it.
//
// For the minimum of two binary variables, x above y, that is
//   edges = [ link to 1 | 0, y ]
//             the root    the row of (x, y), whose tuples (0, y) and (1, y) are both terminal cases
//
// Phases, for each queue (expand).
//   1. Deduplicate: number the distinct tuples, and link each request's edge to its tuple's row.
//   2. Locate the children of each distinct tuple, unless the computed table knows its answer.
//   3. List the tuples of children, but for those that repeat the one before.
//   4. Submit them: a terminal case is answered at once, and the rest become requests.
// Each phase runs over a whole batch, so that its cache misses overlap. What it passes on to the
// next is unpredictable, so it always writes an item, and counts it only if it is wanted: a branch
// would cost more than all the rest.
//
// Cost. Constant expected time and space for each request. Levels without requests cost nothing.
#pragma once

#include <span>

#include "apply/concepts.hpp"
#include "apply/request_queues.hpp"
#include "support/batches.hpp"
#include "support/cache.hpp"

namespace mdd {

// A key is a rule's tag and a tuple.
using ComputedTable = Cache<4>;

// A rule behind one call for each batch, so that one compiled descent serves all rules.
template <std::size_t N>
class BatchRule {
 public:
  // Writes each request's terminal case to its edge. Gives the requests that have none, which it
  // has moved to the front.
  virtual std::span<Request<N>> settle(std::span<Request<N>> requests, Node* edges) const = 0;
  virtual Node combine(const Tuple<N>& terminals) = 0;

 protected:
  ~BatchRule() = default;
};

template <DescentRule Rule, std::size_t N = Rule::kOperands>
class Batched final : public BatchRule<N> {
 public:
  explicit Batched(const Rule& rule) : rule_(rule) {}

  std::span<Request<N>> settle(std::span<Request<N>> requests, Node* edges) const override {
    const Rule rule = rule_;  // which no write to an edge can then change
    std::size_t open = 0;
    for (Request<N> request : requests) {
      const Node answer = edges[request.edge] = rule.terminal_case(request.tuple);
      assert(answer < kNodeLimit || answer == kNoNode);
      requests[open] = request;
      open += answer == kNoNode;
    }
    return requests.first(open);
  }

  Node combine(const Tuple<N>& terminals) override { return rule_.combine(terminals); }

 private:
  const Rule& rule_;
};

// The rows of one level, as a range of a descent's edges.
struct LevelRows {
  Level level;
  std::uint32_t begin;
  std::uint32_t end;
};

// descent.cpp lists the sources and the numbers of operands that it is compiled for.
template <NodeSource Source, std::size_t N>
class Descent {
 public:
  // The computed table is asked only until there are `cached_edges` edges.
  explicit Descent(Budget& budget, ComputedTable* computed = nullptr, std::size_t cached_edges = 0);

  // root(i) gives the tuple whose answer goes to edges[i].
  template <DescentRule Rule>
  void run(const Source& source, const Rule& rule, std::size_t root_count, const auto& root) {
    Batched<Rule> batched(rule);
    start(source, batched, rule.tag, root_count);
    for (std::uint32_t next = 0; next < root_count;) {
      Request<N> roots[kBatch];
      const std::size_t size = std::min(kBatch, root_count - next);
      for (std::size_t i = 0; i < size; ++i, ++next) roots[i] = {root(next), next};
      submit({roots, size});
    }
    descend();
  }

  // For when each row holds its answer in its first place: enters those that were looked up in
  // vain.
  void cache_answers();
  // Gives back all large arrays; also after an exception.
  void clear();

  Buffer<Node> edges;
  Buffer<LevelRows> layers;  // from the top

 private:
  using Queue = typename RequestQueues<N>::Queue;
  using Rows = typename Source::Rows;
  struct Parent;

  void start(const Source& source, BatchRule<N>& rule, std::uint32_t tag, std::size_t root_count);
  void descend();
  void combine_terminals();
  void expand_level();
  void expand(const Rows rows, auto arity, Queue requests);
  void deduplicate(Queue requests, std::uint32_t arity);
  bool recall(const Tuple<N>& tuple, std::uint32_t row, auto arity);
  void submit_children(std::span<const Parent> parents, auto arity);
  void submit(std::span<Request<N>> requests);
  void add_edges(std::size_t count);
  void recycle_scratch();

  Budget* budget_;
  ComputedTable* computed_;
  std::size_t cached_edges_;
  const Source* source_ = nullptr;  // these three are those of the run at hand
  BatchRule<N>* rule_ = nullptr;
  std::uint32_t tag_ = 0;
  RequestQueues<N> queues_;
  Buffer<Tuple<N>> distinct_;    // the tuples of the queue at hand
  Buffer<std::uint32_t> table_;  // a hash index over them
  Buffer<Request<N>> missed_;    // tuples that the computed table lacked, each with its row
};

}  // namespace mdd
