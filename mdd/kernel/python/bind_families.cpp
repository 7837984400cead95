#include "family.hpp"
#include "python/bindings.hpp"

namespace mdd::python {

void bind_families(nb::module_& module) {
  module.def("minimal_vectors", minimal_vectors, "cascade"_a, "value"_a, "from_top"_a, "monotone"_a,
             "limits"_a, WithoutGil());
  module.def(
      "vectors_with_value",
      [](const Frozen& diagram, Value value, const std::vector<Variable>& order,
         const std::vector<std::uint32_t>& arities, bool from_top, const Limits& limits) {
        return vectors_with_value(diagram, value, order, arities, from_top, limits);
      },
      "diagram"_a, "value"_a, "order"_a, "arities"_a, "from_top"_a, "limits"_a, WithoutGil());
  module.def("filter_vectors", filter_vectors, "family"_a, "counted"_a, "least"_a, "most"_a,
             "limits"_a, WithoutGil());
  module.def("heaviest_vectors", heaviest_vectors, "family"_a, "weights"_a, "from_top"_a, "count"_a,
             "limits"_a, WithoutGil());
}

}  // namespace mdd::python
