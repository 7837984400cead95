#include "frozen.hpp"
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

// Sends an exact integer down from the root, and returns what reaches each terminal. An edge passes
// on what share(amount, arity) gives: one amount for the first edge, and one for each other.
template <class Share>
nb::list send_down(const Frozen& frozen, const nb::int_& start, const Limits& limits,
                   const Share& share) {
  Budget budget(limits);
  Vector<nb::object> amounts(frozen.size(), budget);
  amounts[0] = start;
  for (Level level = 0; level < frozen.depth(); ++level) {
    const Frozen::Rows rows = frozen.rows(level);
    for (Node node = rows.first; node < rows.end; ++node) {
      // Dropped once it is passed on: with 10^5 variables each amount has 10^5 bits.
      const nb::object amount = std::move(amounts[node]);
      if (!amount) continue;
      const auto [first, others] = share(amount, rows.arity);
      for (std::uint32_t s = 0; s < rows.arity; ++s) {
        nb::object& sum = amounts[rows.of(node)[s]];
        const nb::object& part = s == 0 ? first : others;
        sum = sum ? sum + part : part;
      }
      budget.tick(16);
    }
  }
  nb::list reached;
  for (Node node = frozen.inner_count(); node < frozen.size(); ++node) {
    reached.append(amounts[node] ? amounts[node] : nb::int_(0));
  }
  return reached;
}

nb::list count_states(const Frozen& frozen, const nb::int_& all_states, const Limits& limits) {
  return send_down(frozen, all_states, limits, [](const nb::object& amount, std::uint32_t arity) {
    const nb::object each = amount.floor_div(nb::int_(arity));
    return std::pair{each, each};
  });
}

nb::list count_paths(const Frozen& frozen, std::size_t shift, const Limits& limits) {
  const nb::int_ bits(shift);
  return send_down(frozen, nb::int_(1), limits, [&](const nb::object& amount, std::uint32_t) {
    return std::pair{amount, shift == 0 ? amount : amount << bits};
  });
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
      .def("count_states", count_states, "all_states"_a, "limits"_a)
      .def("count_paths", count_paths, "shift"_a, "limits"_a);
}

}  // namespace mdd::python
