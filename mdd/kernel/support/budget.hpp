// What a computation may use: memory, time, steps and threads.
#pragma once

#include <atomic>
#include <chrono>
#include <cmath>
#include <functional>
#include <optional>

#include "support/types.hpp"

namespace mdd {

using Clock = std::chrono::steady_clock;

struct Limits {
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
  double seconds = INFINITY;                                        // for each operation
  std::uint64_t steps = std::numeric_limits<std::uint64_t>::max();  // for all of them together
  unsigned threads = 1;                                             // for a batch of scenarios
  void (*check_interrupt)() = nullptr;                              // throws to stop the operation
  std::optional<Clock::time_point> started =
      {};  // if the seconds are for all operations since then
};

// Is told, from within an operation, the steps so far and the bytes that are held. It may do other
// work, after which the operation goes on, or throw.
using Watch = std::function<void(std::uint64_t, std::size_t)>;

// Any thread may allocate and release. The rest is for the thread that started the operation.
class Budget {
 public:
  explicit Budget(const Limits& initial = {}) : limits(initial) { start_operation(); }

  // Like realloc, within the memory limit. Shrinking never throws; if it fails, it gives null.
  void* reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes);
  void release(void* block, std::size_t bytes) noexcept;

  void start_operation() {
    polled_ = Clock::now();
    started_ = limits.started.value_or(polled_);
  }

  // Reports work that was done, and now and then checks the clock and Ctrl-C.
  void tick(std::size_t work) {
    if ((unchecked_ += work) >= kCheckEvery) check_clock();
  }

  // Counts steps, which measure the work alike on every run and every machine.
  void charge(std::size_t work) {
    if ((steps_ += work) > limits.steps) throw OutOfWork("the attempt used up its steps");
    if (steps_ >= next_look_) report_steps();
  }

  std::size_t bytes() const { return bytes_; }
  std::size_t peak_bytes() const { return peak_bytes_; }
  std::uint64_t steps() const { return steps_; }

  Limits limits;
  Watch watch;

 private:
  static constexpr std::size_t kCheckEvery = 4096;
  static constexpr std::uint64_t kStepsBetweenLooks = 250'000;

  void check_clock();
  void report_steps();

  std::atomic<std::size_t> bytes_ = 0;
  std::atomic<std::size_t> peak_bytes_ = 0;
  std::uint64_t steps_ = 0;
  std::uint64_t next_look_ = kStepsBetweenLooks;
  std::size_t unchecked_ = 0;
  Clock::time_point started_;
  Clock::time_point polled_;
};

}  // namespace mdd
