// Circuits and their passes. These keep the GIL, so that any thread may read a circuit at any time.
#include <nanobind/stl/tuple.h>

#include <set>

#include "circuit/simplify.hpp"
#include "circuit/wiring.hpp"
#include "python/bindings.hpp"

namespace mdd::python {
namespace {

using namespace circuit;

nb::tuple tuple_of(Row row) {
  const auto tuple = nb::steal<nb::tuple>(PyTuple_New(row.size()));
  if (!tuple.is_valid()) throw nb::python_error();
  for (std::size_t i = 0; i < row.size(); ++i)
    PyTuple_SET_ITEM(tuple.ptr(), i, nb::int_(row[i]).release().ptr());
  return tuple;
}

Word checked(Word index, Word size) {
  if (index >= size) throw nb::index_error();
  return index;
}

Node checked(const Circuit& self, Node node) { return checked(node, self.size()); }

Row checked(const Circuit& self, const Nodes& nodes) {
  for (const Node node : nodes) checked(self, node);
  return nodes;
}

Pace pace_of(nb::handle checkpoint) {
  return Pace([checkpoint] { checkpoint(); });
}

// One fact about every node, which Python reads like a list.
struct Column {
  const Circuit* circuit;
  nb::object (*at)(const Circuit&, Node);
};

template <auto Fact>
Column column(const Circuit& self) {
  return {&self, [](const Circuit& circuit, Node node) -> nb::object {
            if constexpr (std::is_same_v<decltype((circuit.*Fact)(node)), Row>)
              return tuple_of((circuit.*Fact)(node));
            else
              return nb::cast((circuit.*Fact)(node));
          }};
}

void bind_nodes(nb::module_& module) {
  nb::enum_<Op> op(module, "Op", nb::is_arithmetic());
  Word number = 0;
  for (const char* name :
       {"INPUT", "CONSTANT", "MINIMUM", "MAXIMUM", "KTH_LARGEST", "NOT", "AT_LEAST", "MAP", "SUM",
        "DIFFERENCE", "PRODUCT", "EQUAL", "LESS", "WHERE", "BLOCK", "ROUNDED_PRODUCT", "TOPS"})
    op.value(name, static_cast<Op>(++number));
  assert(static_cast<Op>(number) == Op::kTops);

  nb::class_<Column>(module, "Column").def("__getitem__", [](const Column& self, Node node) {
    return self.at(*self.circuit, checked(*self.circuit, node));
  });

  const nb::keep_alive<0, 1> view;
  nb::class_<Circuit>(module, "Circuit")
      .def(nb::init<const Words&>())
      .def("__len__", &Circuit::size)
      .def("ops", column<&Circuit::op>, view)
      .def("labels", column<&Circuit::label>, view)
      .def("operands", column<&Circuit::operands>, view)
      .def("lows", column<&Circuit::low>, view)
      .def("highs", column<&Circuit::high>, view)
      .def("rising", column<&Circuit::rising>, view)
      .def("monotone", column<&Circuit::monotone>, view)
      .def("is_boolean",
           [](const Circuit& self, Node node) { return self.is_boolean(checked(self, node)); })
      .def("add",
           [](Circuit& self, Op kind, const Nodes& operands, Value label, Value low, Value high,
              bool rising) {
             return self.add(kind, checked(self, operands), label, {low, high}, rising);
           })
      .def("extremum",
           [](Circuit& self, Op kind, const Nodes& operands) {
             require(is_extremum(kind) && !operands.empty(), "not a minimum or a maximum");
             return self.extremum(kind, checked(self, operands));
           })
      .def("negation", [](Circuit& self, Node node) { return self.negation(checked(self, node)); })
      .def("cone",
           [](const Circuit& self, Node root) { return Cone(self, checked(self, root)).nodes; })
      .def("census",
           [](const Circuit& self, Node root) {
             const Cone cone(self, checked(self, root));
             const std::set<Op> ops(cone.ops.begin(), cone.ops.end());
             Value low = self.low(root), high = self.high(root);
             for (const Node node : cone.nodes)
               low = std::min(low, self.low(node)), high = std::max(high, self.high(node));
             return std::tuple(std::vector(ops.begin(), ops.end()), low, high, cone.is_tree);
           })
      .def("simplify",
           [](Circuit& self, Node root, nb::callable checkpoint) {
             Pace pace = pace_of(checkpoint);
             return simplify(self, checked(self, root), pace);
           })
      .def("split",
           [](Circuit& self, Node root, std::uint64_t most_values, nb::callable checkpoint) {
             Pace pace = pace_of(checkpoint);
             return split(self, checked(self, root), most_values, pace);
           })
      .def("extract",
           [](Circuit& self, Node root, const nb::set& given) {
             return extract(self, checked(self, root), [&](Node x) { return given.contains(x); });
           })
      .def("module", [](const Circuit& self, const Modules& modules, Word place) {
        const Module found = modules[checked(place, modules.size())];
        nb::list operands;
        for (const Row row :
             operands_in(self.programs[checked(found.program, self.programs.size())]))
          operands.append(tuple_of(row));
        return nb::make_tuple(found.root, tuple_of(found.inputs), tuple_of(found.gates), operands);
      });
}

void bind_modules(nb::module_& module) {
  nb::class_<Modules>(module, "Modules").def("__len__", &Modules::size);

  nb::class_<SharedModules>(module, "SharedModules")
      .def("__init__",
           [](SharedModules* self, Circuit& circuit, Node tops, nb::callable checkpoint) {
             Pace pace = pace_of(checkpoint);
             new (self) SharedModules(circuit, checked(circuit, tops), pace);
           })
      .def_prop_ro("roots", &SharedModules::roots)
      .def("completed", &SharedModules::completed);

  nb::class_<Wiring>(module, "Wiring")
      .def(nb::init<const Nodes&, Words, const Words&>())
      .def("__len__", &Wiring::stage_count)
      .def("stage",
           [](const Wiring& self, Word stage) {
             checked(stage, self.stage_count());
             return nb::make_tuple(self.diagram_number(stage), tuple_of(self.feeds(stage)));
           })
      .def("has_signal", &Wiring::has_signal)
      .def("signals", [](const Wiring& self, const Nodes& nodes) { return self.signals(nodes); })
      .def("order", [](const Wiring& self, const Words& feeds) { return self.order(feeds); })
      .def("add", [](Wiring& self, Node root, const Nodes& inputs,
                     FrozenPtr diagram) { self.add(root, inputs, std::move(diagram)); })
      .def("add_repeats",
           [](Wiring& self, const Modules& modules, Word first, nb::callable checkpoint) {
             Pace pace = pace_of(checkpoint);
             return self.add_repeats(modules, first, pace);
           })
      .def("cascade", &Wiring::cascade);
}

}  // namespace

void bind_circuit(nb::module_& module) {
  bind_nodes(module);
  bind_modules(module);
}

}  // namespace mdd::python
