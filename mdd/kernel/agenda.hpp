// Work that waits for its level.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "buffer.hpp"

namespace mdd {

// Only levels that hold work have a queue, and queues are reused, so a small operation costs the
// same in a manager of any depth.
template <class Item>
class Agenda {
 public:
  explicit Agenda(Budget& budget) : budget_(&budget), queue_of_(budget), spare_(budget) {}

  void prepare(std::size_t levels) { queue_of_.extend_to(levels, kNone); }

  [[gnu::always_inline]] void push(Level level, const Item& item) {
    if (queue_of_[level] == kNone) [[unlikely]]
      open(level);
    Buffer<Item>& queue = queues_[queue_of_[level]];
    if (queue.is_full()) [[unlikely]]
      enlarge(queue);
    queue.push_reserved(item);
  }

  // The highest level that has work; kTerminalLevel if there is none.
  Level top() const { return levels_.empty() ? kTerminalLevel : levels_.front(); }

  // Takes the level's items off the agenda. They stay readable until the next call.
  std::span<const Item> take(Level level) {
    if (taken_ != kNone) {
      Buffer<Item>& finished = queues_[taken_];
      if (finished.is_large() && finished.bytes() > spare_.bytes()) std::swap(finished, spare_);
      finished.recycle();
      idle_.push_back(std::exchange(taken_, kNone));
    }
    if (levels_.empty() || top() != level) return {};
    std::pop_heap(levels_.begin(), levels_.end(), std::greater<>{});
    levels_.pop_back();
    taken_ = std::exchange(queue_of_[level], kNone);
    return {queues_[taken_].data(), queues_[taken_].size()};
  }

  void clear() {
    while (!levels_.empty()) take(top());
    take(kTerminalLevel);
    spare_.release();
  }

  void release() {
    clear();
    queues_.clear();
    idle_.clear();
  }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  [[gnu::noinline]] void open(Level level) {
    if (idle_.empty()) {
      queues_.emplace_back(*budget_);
      idle_.push_back(queues_.size() - 1);
    }
    levels_.push_back(level);
    std::push_heap(levels_.begin(), levels_.end(), std::greater<>{});
    queue_of_[level] = idle_.back();
    idle_.pop_back();
  }

  // Fresh memory costs page faults, so a queue that turns out long moves into a finished one's.
  [[gnu::noinline]] void enlarge(Buffer<Item>& queue) {
    if (queue.is_large() && spare_.bytes() > queue.bytes()) {
      spare_.resize(queue.size());
      std::copy(queue.begin(), queue.end(), spare_.begin());
      std::swap(queue, spare_);
    }
    queue.reserve(queue.size() + 1);
  }

  Budget* budget_;
  Buffer<std::uint32_t> queue_of_;
  std::vector<Buffer<Item>> queues_;
  Buffer<Item> spare_;
  std::vector<std::uint32_t> idle_;
  std::vector<Level> levels_;  // a heap
  std::uint32_t taken_ = kNone;
};

}  // namespace mdd
