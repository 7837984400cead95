#include "counter.hpp"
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

// Sends an exact integer down from the root, and returns what reaches one terminal. Each node first
// turns its amount into portion(amount, arity), and edge(portion, node, state, child) goes on.
template <class Portion, class Edge>
nb::object send_down(const Frozen& frozen, const nb::int_& start, std::size_t terminal,
                     Budget& budget, const Portion& portion, const Edge& edge) {
  require(terminal < frozen.values().size(), "no such terminal");
  const Node goal = frozen.inner_count() + terminal;
  Vector<nb::object> amounts(frozen.size(), budget);
  amounts[0] = start;
  for (Level level = 0; level < frozen.depth(); ++level) {
    const Frozen::Rows rows = frozen.rows(level);
    for (Node node = rows.first; node < rows.end; ++node) {
      if (!amounts[node]) continue;
      // Dropped once it is passed on: with 10^5 variables each amount has 10^5 bits.
      const nb::object each = portion(std::exchange(amounts[node], {}), rows.arity);
      for (std::uint32_t s = 0; s < rows.arity; ++s) {
        const Node child = rows.of(node)[s];
        if (child >= frozen.inner_count() && child != goal) continue;
        const nb::object part = edge(each, node, s, child);
        amounts[child] = amounts[child] ? amounts[child] + part : part;
      }
      budget.tick(16);
    }
  }
  return amounts[goal] ? amounts[goal] : nb::int_(0);
}

nb::object count_states(const Frozen& frozen, const nb::int_& all_states, std::size_t terminal,
                        const Limits& limits) {
  Budget budget(limits);
  return send_down(
      frozen, all_states, terminal, budget,
      [](const nb::object& amount, std::uint32_t arity) {
        return amount.floor_div(nb::int_(arity));
      },
      [](const nb::object& each, Node, std::uint32_t, Node) { return each; });
}

// A path's order is how many of its edges are not first edges. Gives the least order of the paths
// to the last terminal, and their numbers from that order up, as digits of `bits` bits. With 0 bits
// the digits add up.
std::pair<std::uint32_t, nb::object> count_paths(const Frozen& frozen, std::size_t bits,
                                                 const Limits& limits) {
  Budget budget(limits);
  Buffer<std::uint32_t> least(budget, frozen.size(), kNodeLimit);
  least[0] = 0;
  for (Level level = 0; level < frozen.depth(); ++level) {
    const Frozen::Rows rows = frozen.rows(level);
    for (Node node = rows.first; node < rows.end; ++node) {
      for (std::uint32_t s = 0; s < rows.arity; ++s) {
        std::uint32_t& below = least[rows.of(node)[s]];
        below = std::min(below, least[node] + (s > 0));
      }
    }
  }
  return {least.back(), send_down(
                            frozen, nb::int_(1), frozen.values().size() - 1, budget,
                            [](const nb::object& amount, std::uint32_t) { return amount; },
                            [&](const nb::object& amount, Node node, std::uint32_t s, Node child) {
                              const std::size_t shift =
                                  bits * (least[node] + (s > 0) - least[child]);
                              return shift == 0 ? amount : amount << nb::int_(shift);
                            })};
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
      .def("count_states", count_states, "all_states"_a, "terminal"_a, "limits"_a)
      .def("count_paths", count_paths, "bits"_a, "limits"_a);
  module.def("counter", counter, "k"_a, "count"_a, "limits"_a, WithoutGil());
}

}  // namespace mdd::python
