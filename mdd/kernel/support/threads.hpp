// Threads for tasks that share nothing but their input.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "support/budget.hpp"

namespace mdd {

// The numbers from 0 up, each handed out once.
class Tasks {
 public:
  explicit Tasks(std::size_t count) : count_(count) {}

  std::optional<std::size_t> take() {
    const std::size_t task = next_++;
    return task < count_ ? std::optional(task) : std::nullopt;
  }
  void cancel() { next_ = count_; }

 private:
  std::size_t count_;
  std::atomic<std::size_t> next_ = 0;
};

// Calls work(share of the limits, tasks) on this thread and on as many more as the limits allow.
// Each call takes tasks until none is left. The threads end with this function: a standing pool
// would not survive the fork of a Python worker process.
void on_threads(const Limits& limits, std::size_t task_count,
                const std::function<void(const Limits&, Tasks&)>& work);

}  // namespace mdd
