#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "frontier/frontier.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

using Steps = std::vector<std::tuple<std::uint32_t, std::uint32_t, bool>>;
using Capacities = std::vector<std::vector<Value>>;
using Beam = std::pair<std::size_t, std::vector<std::vector<double>>>;

// The diagram, and the steps that it took.
std::pair<FrozenPtr, std::uint64_t> sweep(const Steps& given,
                                          const std::vector<std::uint32_t>& terminals,
                                          const std::optional<Capacities>& capacities,
                                          const std::optional<Beam>& narrowing,
                                          const Limits& limits, nb::handle watch) {
  std::vector<frontier::Step> steps;
  for (const auto& [tail, head, directed] : given) steps.push_back({tail, head, directed});
  const frontier::Plan plan(std::move(steps), terminals);
  std::optional<frontier::Beam> beam;
  if (narrowing) beam = {narrowing->first, narrowing->second};
  frontier::Meter meter{Budget(limits)};
  meter.budget.watch = borrowed_watch(watch);
  FrozenPtr diagram = capacities ? frontier::maximum_flow(plan, *capacities, beam, meter)
                                 : frontier::connected(plan, beam, meter);
  return {std::move(diagram), meter.budget.steps()};
}

}  // namespace

void bind_frontier(nb::module_& module) {
  module.attr("UNKNOWN") = frontier::kUnknown;
  module.def("sweep", &sweep, "steps"_a, "terminals"_a, "capacities"_a.none(), "beam"_a.none(),
             "limits"_a, "watch"_a.none(), WithoutGil());
}

}  // namespace mdd::python
