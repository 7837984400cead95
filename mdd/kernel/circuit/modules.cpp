#include "circuit/modules.hpp"

#include "circuit/regroup.hpp"
#include "circuit/visits.hpp"

namespace mdd::circuit {
namespace {

// Cuts a cone into modules, from the inputs up.
class Cutter {
 public:
  Cutter(Circuit& circuit, const Cone& cone)
      : circuit_(circuit),
        cone_(cone),
        sizes_(cone.size()),
        owners_(cone.size(), kNoNode),
        registers_(cone.size()) {
    for (Place place = 0; place < cone.size(); ++place)
      if (cone.ops[place] == Op::kInput) sizes_[place] = 1;
  }

  // The module of all that is under the gate and is not cut off yet. Valid until the next call.
  Module cut(Place root, bool may_reorder) {
    gather(root);
    const Word program = circuit_.programs.number(written());
    // With the largest at the bottom, joining the parts never copies it.
    if (may_reorder && gates_.size() == 1 && is_symmetric(root))
      std::ranges::stable_sort(inputs_, {}, [&](Place x) { return sizes_[x]; });
    for (const Place x : inputs_) sizes_[root] += sizes_[x];
    if (inputs_.empty()) sizes_[root] = 1;
    for (Words* places : {&inputs_, &gates_})
      for (Word& each : *places) each = cone_.nodes[each];
    return {cone_.nodes[root], inputs_, gates_, program};
  }

 private:
  void gather(Place root) {
    inputs_.clear();
    gates_.clear();
    if (cone_.ops[root] == Op::kInput) return inputs_.push_back(root);
    stack_.emplace_back(root, 0);
    while (!stack_.empty()) {
      const auto [gate, done] = stack_.back();
      if (done == cone_.operands[gate].size()) {
        gates_.push_back(gate);
        stack_.pop_back();
        continue;
      }
      const Place operand = cone_.operands[gate][stack_.back().second++];
      if (std::exchange(owners_[operand], root) == root) continue;
      if (sizes_[operand] > 0)
        inputs_.push_back(operand);
      else
        stack_.emplace_back(operand, 0);
    }
  }

  Row written() {
    Word count = 0;
    for (const Place input : inputs_) registers_[input] = count++;
    program_.clear();
    for (const Place gate : gates_) {
      registers_[gate] = count++;
      program_.push_back(static_cast<Word>(cone_.ops[gate]));
      append_value(program_, circuit_.label(cone_.nodes[gate]));
      program_.push_back(cone_.operands[gate].size());
      for (const Place x : cone_.operands[gate]) program_.push_back(registers_[x]);
    }
    return program_;
  }

  // Whether the order of its operands affects neither its value nor the size of its diagram.
  bool is_symmetric(Place gate) const {
    const auto is_boolean = [&](Place x) { return circuit_.is_boolean(cone_.nodes[x]); };
    return is_extremum(cone_.ops[gate]) ||
           (cone_.ops[gate] == Op::kEqual && std::ranges::all_of(cone_.operands[gate], is_boolean));
  }

  Circuit& circuit_;
  const Cone& cone_;
  Words sizes_;      // the number of inputs under an input or a module; 0 for any other node
  Words owners_;     // the root of the last module that has met the node
  Words registers_;  // the node's place in that module's program
  Words inputs_, gates_, program_;
  std::vector<std::pair<Place, Word>> stack_;
};

// For each node, a bound on the number of its values. Floats cannot overflow.
std::vector<double> value_counts(const Circuit& circuit, const Cone& cone) {
  std::vector<double> counts(cone.size());
  for (Place place = 0; place < cone.size(); ++place) {
    const Op op = cone.ops[place];
    const bool picks_one = is_extremum(op) || op == Op::kKthLargest || op == Op::kWhere;
    double combined = picks_one ? 0 : 1;
    for (const Place x : cone.operands[place])
      combined = picks_one ? combined + counts[x] : combined * counts[x];
    const std::uint64_t high = circuit.high(cone.nodes[place]);
    const double range = static_cast<double>(high - circuit.low(cone.nodes[place])) + 1;
    counts[place] = cone.operands[place].empty() ? range : std::min(range, combined);
  }
  return counts;
}

std::vector<bool> module_roots(const Circuit& circuit, const Cone& cone,
                               std::uint64_t most_values) {
  const std::vector<double> counts = value_counts(circuit, cone);
  const auto visits = cone.is_tree ? std::nullopt : std::optional<Visits>(cone);
  std::vector<bool> is_root(cone.size());
  for (Place gate = 0; gate < cone.size(); ++gate) {
    is_root[gate] = !cone.operands[gate].empty() && counts[gate] <= most_values &&
                    (!visits || visits->is_module(gate));
    // The diagram of a comparison is smaller than that of what it compares.
    if (cone.ops[gate] == Op::kAtLeast) is_root[cone.operands[gate][0]] = false;
  }
  is_root.back() = true;
  return is_root;
}

}  // namespace

std::vector<Row> operands_in(Row program) {
  std::vector<Row> operands;
  for (; !program.empty(); program = program.subspan(4 + program[3]))
    operands.push_back(program.subspan(4, program[3]));
  return operands;
}

Modules split(Circuit& circuit, Node root, std::uint64_t most_values, Pace& pace) {
  Cone cone(circuit, root);
  if (most_values > 0) cone = regrouped(circuit, std::move(cone), pace);
  const std::vector<bool> is_root = module_roots(circuit, cone, most_values);
  Cutter cutter(circuit, cone);
  Modules modules;
  for (Place gate = 0; gate < cone.size(); ++gate) {
    if (is_root[gate]) modules.push_back(cutter.cut(gate, true));
    pace.tick(1);
  }
  return modules;
}

Modules extract(Circuit& circuit, Node root, const NodeTest& is_given) {
  const Cone cone(circuit, root, is_given);
  Cutter cutter(circuit, cone);
  Modules modules;
  modules.push_back(cutter.cut(cone.top(), false));
  return modules;
}

SharedModules::SharedModules(Circuit& circuit, Node tops, Pace& pace)
    : modules_(split(circuit, tops, 2, pace)) {
  const Word count = modules_.size() - 1;
  for (Word i = 0; i < count; ++i) numbers_[modules_[i].root] = i;

  const Module rest = modules_[count];
  Nodes images;
  for (const Node input : rest.inputs) {
    const bool is_module = circuit.op(input) != Op::kInput;
    images.push_back(is_module ? circuit.stand_in(input) : input);
    if (is_module) numbers_.emplace(images.back(), numbers_.at(input));
  }
  const std::vector<Row> operands = operands_in(circuit.programs[rest.program]);
  for (std::size_t i = 0; i < operands.size(); ++i)
    images.push_back(circuit.restated(rest.gates[i], images_of(operands[i], images)));
  const Row roots = circuit.operands(images.back());
  roots_.assign(roots.begin(), roots.end());
}

Modules SharedModules::completed(const Modules& own) const {
  Words needed;
  const auto need = [&](Row inputs) {
    Nodes defined(inputs.begin(), inputs.end());
    for (Node& input : defined) {
      if (const auto found = numbers_.find(input); found != numbers_.end())
        input = modules_[needed.emplace_back(found->second)].root;
    }
    return defined;
  };
  Rows inputs;
  for (Word i = 0; i < own.size(); ++i) inputs.push_back(need(own[i].inputs));
  for (std::size_t i = 0; i < needed.size(); ++i) need(modules_[needed[i]].inputs);

  Modules all;
  for (std::size_t i = needed.size(); i-- > 0;) all.push_back(modules_[needed[i]]);
  for (Word i = 0; i < own.size(); ++i)
    all.push_back({own[i].root, inputs[i], own[i].gates, own[i].program});
  return all;
}

}  // namespace mdd::circuit
