#include "frontier/frontier.hpp"

#include "frontier/cuts.hpp"
#include "frontier/partition.hpp"
#include "frontier/reach.hpp"

namespace mdd::frontier {
namespace {

constexpr Value kMostFlow = Value{1} << 61;

template <FrontierSpec Spec>
FrozenPtr sweep(const Plan& plan, Spec spec, const std::optional<Beam>& beam, Meter& meter) {
  return Sweep<Spec>(plan, spec, beam, meter).run();
}

// Calls `build` with a zero of the smallest unsigned type that has so many bits.
template <class Build>
FrozenPtr with_bits(unsigned bits, const Build& build) {
  if (bits <= 8) return build(std::uint8_t{});
  if (bits <= 16) return build(std::uint16_t{});
  return bits <= 32 ? build(std::uint32_t{}) : build(std::uint64_t{});
}

Value capacity_at_source(const Plan& plan, const Capacities& capacities) {
  Value sum = 0;
  for (Level at = 0; at < plan.steps.size(); ++at) {
    const Step& step = plan.steps[at];
    if (step.is_vertex()) continue;
    require(!capacities[at].empty() && std::ranges::min(capacities[at]) >= 0,
            "a link needs capacities that are not negative");
    if (step.tail != plan.terminals[0] && step.head != plan.terminals[0]) continue;
    sum += std::min(std::ranges::max(capacities[at]), kMostFlow);
    require(sum < kMostFlow, "the capacities are too large, or too finely divided, to add exactly");
  }
  return sum;
}

}  // namespace

FrozenPtr connected(const Plan& plan, const std::optional<Beam>& beam, Meter& meter) {
  if (std::ranges::none_of(plan.steps, &Step::directed)) {
    return sweep(plan, Partition(plan), beam, meter);
  }
  return with_bits(plan.slots + 1,
                   [&]<class Set>(Set) { return sweep(plan, Reach<Set>(plan), beam, meter); });
}

FrozenPtr maximum_flow(const Plan& plan, Capacities capacities, const std::optional<Beam>& beam,
                       Meter& meter) {
  require(plan.terminals.size() == 2, "a flow has one source and one sink");
  require(capacities.size() == plan.steps.size(), "each step needs its capacities");
  const Value bound = capacity_at_source(plan, capacities);
  for (auto& states : capacities) {
    for (Value& capacity : states) capacity = std::min(capacity, bound);
  }
  return with_bits(std::bit_width(std::uint64_t(bound)), [&]<class Cost>(Cost) {
    return sweep(plan, Cuts<Cost>(plan, capacities, bound, meter), beam, meter);
  });
}

}  // namespace mdd::frontier
