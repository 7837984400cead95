#include "python/bindings.hpp"
#include "zdd/family.hpp"

namespace mdd::python {
namespace {

// The least order, and the counts from there up.
std::pair<std::uint32_t, nb::list> count_as_integers(const Frozen& family, bool by_order,
                                                     const Limits& limits) {
  const VectorCounts counts = [&] {
    const GilReleased released;
    return count_vectors(family, by_order, limits);
  }();
  const nb::object from_bytes = nb::int_(0).attr("from_bytes");
  nb::list integers;
  std::vector<unsigned char> bytes(8 * counts.words);
  for (std::size_t first = 0; first < counts.numbers.size(); first += counts.words) {
    for (std::size_t i = 0; i < bytes.size(); ++i)
      bytes[i] = counts.numbers[first + i / 8] >> (i % 8 * 8);
    integers.append(from_bytes(nb::bytes(bytes.data(), bytes.size()), "little"));
  }
  return {counts.least_order, integers};
}

}  // namespace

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
  module.def("count_vectors", count_as_integers, "family"_a, "by_order"_a, "limits"_a);
  module.def("heaviest_vectors", heaviest_vectors, "family"_a, "weights"_a, "from_top"_a, "count"_a,
             "limits"_a, WithoutGil());
}

}  // namespace mdd::python
