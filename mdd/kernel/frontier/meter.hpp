// Accounting for a search's work, and letting its caller step in now and then.
#pragma once

#include <functional>

#include "support/budget.hpp"

namespace mdd::frontier {

// Is told the steps so far and the bytes that are held. It may do other work, or throw.
using Watch = std::function<void(std::uint64_t, std::size_t)>;

// Effort is counted in edges of the simplest configuration, which are cheaper than a step of apply.
class Meter {
 public:
  Meter(const Limits& limits, Watch watch) : budget(limits), watch_(std::move(watch)) {}

  void spend(std::size_t effort) {
    budget.tick(effort);
    budget.charge((effort + kEffortOfAStep - 1) / kEffortOfAStep);
    if (budget.steps() < next_look_) return;
    next_look_ = budget.steps() + kStepsBetweenLooks;
    watch_(budget.steps(), budget.bytes());
  }

  Budget budget;

 private:
  static constexpr std::size_t kEffortOfAStep = 3;
  static constexpr std::uint64_t kStepsBetweenLooks = 250'000;

  Watch watch_;
  std::uint64_t next_look_ = kStepsBetweenLooks;
};

}  // namespace mdd::frontier
