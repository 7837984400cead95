// Diagrams of a graph's properties. Step i of the plan is variable i; the results are not reduced.
#pragma once

#include "core/frozen.hpp"
#include "frontier/beam.hpp"
#include "frontier/meter.hpp"
#include "frontier/plan.hpp"

namespace mdd::frontier {

// 1 where the first terminal reaches all others. With a beam, it may also be kUnknown.
FrozenPtr connected(const Plan& plan, const std::optional<Beam>& beam, Meter& meter);

// The flow from the first terminal to the second, given each link's capacity in each state.
FrozenPtr maximum_flow(const Plan& plan, std::vector<std::vector<Value>> capacities,
                       const std::optional<Beam>& beam, Meter& meter);

}  // namespace mdd::frontier
