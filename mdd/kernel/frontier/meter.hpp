// Accounting for a search's work.
#pragma once

#include "support/budget.hpp"

namespace mdd::frontier {

// Effort is counted in edges of the simplest configuration, which are cheaper than a step of apply.
struct Meter {
  static constexpr std::size_t kEffortOfAStep = 3;

  void spend(std::size_t effort) {
    budget.tick(effort);
    budget.charge((effort + kEffortOfAStep - 1) / kEffortOfAStep);
  }

  Budget budget;
};

}  // namespace mdd::frontier
