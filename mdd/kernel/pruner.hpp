// Removing from one family the vectors that lie at or beyond a vector of another.
#pragma once

#include "cache.hpp"
#include "store.hpp"

namespace mdd {

// This is depth first, with its own stack: the calls are many and small, and live on the results of
// earlier ones, which a sweep would not see. Both families must be antichains.
class Pruner {
 public:
  // With `only_equal`, the caller knows that no vector lies strictly beyond one of the other
  // family.
  Pruner(Store& store, bool only_equal)
      : store_(store),
        only_equal_(only_equal),
        cache_(store.budget(), 1 << 24),
        frames_(store.budget()),
        rows_(store.budget()) {}

  Node without(Node family, Node other) {
    Node result = start(family, other);
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      if (result != kNoNode) rows_.back() = result;
      if (frame.remaining > 0) {
        const std::uint32_t distance = only_equal_ ? frame.next - 1 : frame.remaining - 1;
        --frame.remaining;
        result = start(rows_.back(),
                       frame.together ? store_.children(frame.other)[distance] : frame.other);
      } else if (frame.next < frame.arity) {
        begin_child(frame);
        result = kNoNode;
      } else {
        result = finish(frame);
      }
    }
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

  // The result if it is plain or remembered; else kNoNode, with a new frame.
  Node start(Node family, Node other) {
    if (family == kZero || family == other) return kZero;
    if (family == kOne) return kOne;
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

  void begin_child(Frame& frame) {
    const std::uint32_t distance = frame.next++;
    rows_.push_back(store_.children(frame.family)[distance]);
    if (only_equal_) {
      frame.remaining = frame.together || distance == 0;
    } else {
      frame.remaining = frame.together ? distance + 1 : 1;
    }
  }

  Node finish(const Frame& frame) {
    const Node* const row = rows_.end() - frame.arity;
    const bool is_unchanged = std::equal(row, row + frame.arity, store_.children(frame.family));
    const Node result = is_unchanged ? frame.family : store_.make(store_.level(frame.family), row);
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
  Buffer<Node> rows_;
};

}  // namespace mdd
