// The requests of a breadth-first operation, in queues by level.
//
// A queue is a list of short blocks from one pool. A block that has been read is the next to be
// written, while it is still in the processor's cache; nothing is copied as a queue grows; and a
// small operation costs the same in a manager of any depth.
//
// A level starts with one queue. If that grows long, it is split into kParts by the requests'
// tuples. Equal tuples stay together, so each part can be searched for repeats by itself, in a
// table that fits the cache.
//
// The queues of a large operation are longest halfway, while its result grows to the end. So the
// pool shrinks again as it drains.
#pragma once

#include <algorithm>
#include <span>

#include "apply/concepts.hpp"
#include "support/buffer.hpp"

namespace mdd {

// Asks for the answer to a tuple, and names the edge that is to hold it.
template <std::size_t N>
struct Request {
  Tuple<N> tuple;
  std::uint32_t edge;
};

template <std::size_t N>
class RequestQueues {
  static constexpr std::uint32_t kBlock = 64;

 public:
  struct Queue {
    std::uint32_t size() const { return blocks * kBlock - -end % kBlock; }

    std::uint32_t end = 0;  // in the pool, after the last request
    std::uint32_t first_block = 0, blocks = 0;
  };

  explicit RequestQueues(Budget& budget)
      : places_(budget), queues_(budget), pool_(budget), next_(budget), levels_(budget) {}

  // Empties the queues, also after an exception.
  void prepare(std::uint32_t levels) {
    for (const Level level : levels_) close(level);
    levels_.clear();
    queues_.resize(places_.size());
    queues_.extend_to(levels, {});
    while (places_.size() < levels) places_.push_back({std::uint32_t(places_.size()), 0});
    recycle();
  }

  // For when the queues are empty, or will be prepared anew.
  void recycle() {
    pool_.recycle();
    next_.recycle();
    free_block_ = kNone;
    used_blocks_ = 0;
  }

  MDD_ALWAYS_INLINE void push(Level level, const Request<N>& request) {
    Queue* queue = &queue_of(level, request.tuple);
    if (queue->end % kBlock == 0) [[unlikely]]
      queue = make_room(level, request.tuple);
    pool_[queue->end++] = request;
  }

  bool empty() const { return levels_.empty(); }
  // The highest level that has work.
  Level top() const { return levels_[0]; }

  // Calls visit(queue) for each part of the top level. It may push to lower levels only.
  void take_top(const auto& visit) {
    const Level level = top();
    const auto [first, last_part] = places_[level];
    for (std::uint32_t part = 0; part <= last_part; ++part) {
      if (const Queue queue = queues_[first + part]; queue.blocks > 0) visit(queue);
    }
    assert(top() == level && "requests only go down");
    close(level);
    std::pop_heap(levels_.begin(), levels_.end(), is_lower);
    levels_.pop_back();
    if (next_.size() > kBlocksWorthShrinking && 4 * used_blocks_ < 3 * next_.size()) shrink();
  }

  // Calls use(request) for each in turn, and frees the blocks. In a long queue it calls
  // foresee(request) a block earlier, to prefetch. Neither may push.
  MDD_ALWAYS_INLINE void consume(const Queue queue, const auto& use, const auto& foresee) {
    const bool is_long = queue.blocks > kWorthPrefetching / kBlock;
    std::uint32_t block = queue.first_block;
    for (std::uint32_t left = queue.blocks; left > 0; --left) {
      const Request<N>* const requests = &pool_[block * kBlock];
      const std::uint32_t next = std::exchange(next_[block], std::exchange(free_block_, block));
      if (is_long && left > 3) {
        const Request<N>*const soon = &pool_[next * kBlock], *later = &pool_[next_[next] * kBlock];
        platform::prefetch(&next_[next_[next]]);
        for (std::uint32_t i = 0; i < kBlock; ++i) {
          platform::prefetch(later + i);
          foresee(soon[i]);
          use(requests[i]);
        }
      } else {
        const std::uint32_t size = left > 1 ? kBlock : queue.end - block * kBlock;
        for (std::uint32_t i = 0; i < size; ++i) use(requests[i]);
      }
      block = next;
    }
    used_blocks_ -= queue.blocks;
  }
  void consume(const Queue queue, const auto& use) {
    consume(queue, use, [](const Request<N>&) {});
  }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
  static constexpr std::uint32_t kParts = 128;
  static constexpr std::uint32_t kLongQueue = 1 << 14;
  static constexpr std::uint32_t kWorthPrefetching = 1 << 10;
  static constexpr std::uint32_t kBlocksWorthShrinking = 1 << 14;
  static constexpr unsigned kNearbyBits = 8;

  static constexpr auto is_lower = [](Level left, Level right) { return left > right; };

  // A level's queues: the one with its own number, or else kParts after those of all levels.
  struct Place {
    std::uint32_t first, last_part;
  };

  // Nodes with nearby numbers tend to have such children too. They share a part, which keeps the
  // reading of operands and the writing of edges local.
  MDD_ALWAYS_INLINE Queue& queue_of(Level level, const Tuple<N>& tuple) {
    std::uint32_t part = 0;
    for (const Node node : tuple) part = 5 * part + (node >> kNearbyBits);
    return queues_[places_[level].first + (part & places_[level].last_part)];
  }

  MDD_NOINLINE Queue* make_room(Level level, const Tuple<N> tuple) {
    if (places_[level].last_part == 0) {
      if (queues_[level].blocks == 0) {
        levels_.push_back(level);
        std::push_heap(levels_.begin(), levels_.end(), is_lower);
      } else if (queues_[level].size() >= kLongQueue) {
        split(level);
      }
    }
    Queue& queue = queue_of(level, tuple);
    if (queue.end % kBlock != 0) return &queue;
    const std::uint32_t block = take_block();
    (queue.blocks++ == 0 ? queue.first_block : next_[queue.end / kBlock - 1]) = block;
    queue.end = block * kBlock;
    return &queue;
  }

  std::uint32_t take_block() {
    ++used_blocks_;
    if (free_block_ != kNone) return std::exchange(free_block_, next_[free_block_]);
    pool_.resize(pool_.size() + kBlock);
    next_.push_back(kNone);
    return next_.size() - 1;
  }

  void split(Level level) {
    Buffer<Request<N>> requests(pool_.budget());
    consume(queues_[level], [&](const Request<N>& request) { requests.push_back(request); });
    const std::uint32_t first = queues_.size();
    queues_.extend_to(first + kParts, {});
    places_[level] = {first, kParts - 1};
    for (const Request<N>& request : requests) push(level, request);
  }

  // Moves the blocks in use to the front of the pool, and gives back the rest.
  MDD_NOINLINE void shrink() {
    const auto free_block_in_front = [&] {
      while (free_block_ >= used_blocks_) free_block_ = next_[free_block_];
      return std::exchange(free_block_, next_[free_block_]);
    };
    for (const Level level : levels_) {
      const auto [first, last_part] = places_[level];
      for (Queue& queue : std::span(&queues_[first], last_part + 1)) {
        std::uint32_t* link = &queue.first_block;
        for (std::uint32_t left = queue.blocks; left > 0; --left, link = &next_[*link]) {
          if (*link < used_blocks_) continue;
          const std::uint32_t to = free_block_in_front(), from = std::exchange(*link, to);
          std::copy_n(&pool_[from * kBlock], kBlock, &pool_[to * kBlock]);
          next_[to] = next_[from];
          if (left == 1) queue.end -= (from - to) * kBlock;
        }
      }
    }
    free_block_ = kNone;
    pool_.shrink_to(used_blocks_ * kBlock);
    next_.resize(used_blocks_);
  }

  void close(Level level) {
    places_[level] = {level, 0};
    queues_[level] = {};
  }

  Buffer<Place> places_;  // by level
  Buffer<Queue> queues_;
  Buffer<Request<N>> pool_;
  Buffer<std::uint32_t> next_;  // by block: the next of its queue, or of the free ones
  std::uint32_t free_block_ = kNone;
  std::size_t used_blocks_ = 0;
  Buffer<Level> levels_;  // those with work, as a heap
};

}  // namespace mdd
