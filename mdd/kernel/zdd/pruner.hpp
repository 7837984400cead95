// The "without" operation: removes from one family the vectors that lie at or beyond a vector of
// another. Both must be antichains: in neither does one vector lie beyond another.
//
// Idea. Let F[d] be the vectors of F that have the top variable at distance d, less that variable.
// A vector at distance d can lie beyond those at any distance up to d, so
//
//   without(F, G)[d] = F[d] without G[d], without G[d - 1], ..., without G[0].
//
// If G skips the variable, it is its own G[0] and has no other part. If F does, only G[0] matters.
//
// Phases of one call, which is a frame on a stack of its own, since diagrams can be very deep.
//   1. Start: answer a terminal case or from the computed table, or else push a frame.
//   2. For each distance d: put F[d] on `rows_`, and prune it there by each part of G, a call each.
//   3. Finish: make the node of that row, cache it, and pop the frame.
// It is depth first because the calls are many and small, and live on the results of earlier ones,
// which a sweep by levels would not see.
//
// Cost. One frame for each pair of nodes that is met, as long as the computed table keeps it. Each
// frame is a step of the budget.
//
// Source. For sets: Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and
// System Safety 40(3), 1993.
#pragma once

#include "core/store.hpp"
#include "support/cache.hpp"

namespace mdd {

class Pruner {
 public:
  // With `only_equal`, the caller knows that no vector lies strictly beyond one of the other
  // family. The operation is then a difference of sets, and F[d] meets G[d] alone.
  Pruner(Store& store, bool only_equal)
      : store_(store),
        only_equal_(only_equal),
        cache_(store.budget(), 1 << 24),
        frames_(store.budget()),
        rows_(store.budget()) {}

  Node without(Node family, Node other) {
    assert(frames_.empty() && rows_.empty());
    Node result = start(family, other);  // of the call that ended last; kNoNode if none just did
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      if (result != kNoNode) rows_.back() = result;
      if (frame.remaining > 0) {
        result = start(rows_.back(), next_part_of_other(frame));
      } else if (frame.next < frame.arity) {
        begin_child(frame);
        result = kNoNode;
      } else {
        result = finish(frame);
      }
    }
    assert(result != kNoNode);
    return result;
  }

 private:
  struct Frame {
    Node family, other;
    std::uint32_t arity;
    std::uint32_t next;       // the number of children that are on rows_
    std::uint32_t remaining;  // how many families the last of them has yet to be pruned by
    bool together;            // whether both start on the same level
  };

  // Phase 1. The result if it is plain or cached; else kNoNode, with a new frame.
  Node start(Node family, Node other) {
    if (family == kZero || family == other) return kZero;
    if (family == kOne) return kOne;  // no other antichain holds the base vector
    const Level level = store_.level(family);
    while (store_.level(other) < level) other = store_.children(other)[0];
    if (other == kZero) return family;
    if (other == kOne) return only_equal_ ? family : kZero;
    if (family == other) return kZero;
    const Node known = cache_.find({family, other});
    if (known == kNoNode) {
      frames_.push_back({family, other, store_.arity(level), 0, 0, store_.level(other) == level});
    }
    return known;
  }

  // Phase 2.
  void begin_child(Frame& frame) {
    const std::uint32_t distance = frame.next++;
    rows_.push_back(store_.children(frame.family)[distance]);
    if (only_equal_) {
      frame.remaining = frame.together || distance == 0;
    } else {
      frame.remaining = frame.together ? distance + 1 : 1;
    }
  }

  Node next_part_of_other(Frame& frame) const {
    const std::uint32_t distance = only_equal_ ? frame.next - 1 : frame.remaining - 1;
    --frame.remaining;
    assert(distance < frame.next);
    return frame.together ? store_.children(frame.other)[distance] : frame.other;
  }

  // Phase 3.
  Node finish(const Frame& frame) {
    assert(frame.next == frame.arity && rows_.size() >= frame.arity);
    const Node* const row = rows_.end() - frame.arity;
    const bool is_unchanged = std::equal(row, row + frame.arity, store_.children(frame.family));
    const Node result = is_unchanged ? frame.family : store_.make(store_.level(frame.family), row);
    store_.budget().charge(1);
    store_.budget().tick(1);
    cache_.enter({frame.family, frame.other}, result);
    rows_.resize(rows_.size() - frame.arity);
    frames_.pop_back();
    return result;
  }

  Store& store_;
  bool only_equal_;
  Cache<2> cache_;
  Buffer<Frame> frames_;
  Buffer<Node> rows_;  // the frames' children so far, one row after another
};

}  // namespace mdd
