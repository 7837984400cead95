// Diagrams of a graph's properties. Step i of the plan is variable i; the results are not reduced.
#pragma once

#include "frontier_plan.hpp"
#include "frozen.hpp"

namespace mdd::frontier {

// 1 where the first terminal reaches all others.
FrozenPtr connected(const Plan& plan, const Limits& limits);

// The flow from the first terminal to the second, given each link's capacity in each state.
FrozenPtr maximum_flow(const Plan& plan, std::vector<std::vector<Value>> capacities,
                       const Limits& limits);

}  // namespace mdd::frontier
