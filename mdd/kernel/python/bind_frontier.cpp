#include <nanobind/stl/tuple.h>

#include "frontier.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

using Steps = std::vector<std::tuple<std::uint32_t, std::uint32_t, bool>>;
using Terminals = std::vector<std::uint32_t>;

frontier::Plan plan_of(const Steps& given, const Terminals& terminals) {
  std::vector<frontier::Step> steps;
  for (const auto& [tail, head, directed] : given) steps.push_back({tail, head, directed});
  return {std::move(steps), terminals};
}

}  // namespace

void bind_frontier(nb::module_& module) {
  module.def(
      "connected",
      [](const Steps& steps, const Terminals& terminals, const Limits& limits) {
        return frontier::connected(plan_of(steps, terminals), limits);
      },
      "steps"_a, "terminals"_a, "limits"_a, WithoutGil());
  module.def(
      "maximum_flow",
      [](const Steps& steps, const Terminals& terminals,
         const std::vector<std::vector<Value>>& capacities, const Limits& limits) {
        return frontier::maximum_flow(plan_of(steps, terminals), capacities, limits);
      },
      "steps"_a, "terminals"_a, "capacities"_a, "limits"_a, WithoutGil());
}

}  // namespace mdd::python
