#include "core/adder.hpp"
#include "core/counter.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

template <class Property>
auto for_each_level(Property property) {
  return [property](const Frozen& frozen) {
    std::vector<std::uint32_t> entries;
    for (Level level = 0; level < frozen.depth(); ++level)
      entries.push_back(property(frozen, level));
    return entries;
  };
}

void evaluate(const Frozen& frozen, const Input<std::uint32_t, 2>& states,
              const Output<Value>& values) {
  const std::size_t width = states.shape(1);
  require(states.shape(0) == values.size(), "each row needs a place for its value");
  for (std::size_t i = 0; i < values.size(); ++i) {
    values(i) = frozen.values()[frozen.follow([&](Level level) {
      const Variable variable = frozen.variable(level);
      require(variable < width && states(i, variable) < frozen.rows(level).arity, "no such state");
      return states(i, variable);
    })];
  }
}

// Sends all the states down from the root, each node sharing its own out evenly among its edges,
// and returns how many reach one terminal.
nb::object count_states(const Frozen& frozen, const nb::int_& all_states, std::size_t terminal,
                        const Limits& limits) {
  require(terminal < frozen.values().size(), "no such terminal");
  Budget budget(limits);
  const Node goal = frozen.inner_count() + terminal;
  Vector<nb::object> amounts(frozen.size(), budget);
  amounts[0] = all_states;
  for (Level level = 0; level < frozen.depth(); ++level) {
    const Frozen::Rows rows = frozen.rows(level);
    for (Node node = rows.first; node < rows.end; ++node) {
      if (!amounts[node]) continue;
      // Dropped once it is passed on: with 10^5 variables each amount has 10^5 bits.
      const nb::object each = std::exchange(amounts[node], {}).floor_div(nb::int_(rows.arity));
      for (const Node child : std::span(rows.of(node), rows.arity)) {
        if (child >= frozen.inner_count() && child != goal) continue;
        amounts[child] = amounts[child] ? amounts[child] + each : each;
      }
      budget.tick(16);
    }
  }
  return amounts[goal] ? amounts[goal] : nb::int_(0);
}

}  // namespace

void bind_frozen(nb::module_& module) {
  using Words = Input<std::uint32_t>;
  nb::class_<Frozen>(module, "Frozen")
      .def(
          "__init__",
          [](Frozen* self, const Words& variables, const Words& arities, const Words& widths,
             const Words& children, const Input<Value>& values) {
            new (self) Frozen(span_of(variables), span_of(arities), span_of(widths),
                              span_of(children), span_of(values));
          },
          "variables"_a, "arities"_a, "widths"_a, "children"_a, "values"_a)
      .def_prop_ro("inner_count", &Frozen::inner_count)
      .def_prop_ro("variables",
                   for_each_level([](const Frozen& f, Level at) { return f.variable(at); }))
      .def_prop_ro("arities",
                   for_each_level([](const Frozen& f, Level at) { return f.rows(at).arity; }))
      .def_prop_ro("widths", for_each_level([](const Frozen& f, Level at) {
                     return f.rows(at).end - f.rows(at).first;
                   }))
      .def_prop_ro(
          "values",
          [](const Frozen& f) { return std::vector(f.values().begin(), f.values().end()); })
      .def_prop_ro("children",
                   [](const Frozen& f) {
                     return nb::ndarray<nb::numpy, const Node, nb::ndim<1>>(f.children().data(),
                                                                            {f.children().size()});
                   })
      .def("evaluate", evaluate, "states"_a, "values"_a.noconvert(), WithoutGil())
      .def("count_states", count_states, "all_states"_a, "terminal"_a, "limits"_a);
  module.def("adder", adder, "terms"_a, "order"_a, "threshold"_a.none(), "limits"_a, WithoutGil());
  module.def("counter", counter, "k"_a, "count"_a, "limits"_a, WithoutGil());
}

}  // namespace mdd::python
