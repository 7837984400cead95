// Modules: gates whose inputs appear nowhere else, and that can so be compiled alone.
#pragma once

#include <unordered_map>

#include "circuit/circuit.hpp"

namespace mdd::circuit {

struct Module {
  Node root;
  Row inputs;  // inputs of the circuit, and the roots of other modules
  Row gates;   // each after its operands; none if the root is an input
  // Its number among the circuit's programs. A program says nothing of where it came from: it has
  // for each gate the operation, the label, the number of operands and their places, where the
  // inputs are counted first and then the gates.
  Word program;
};

// The places of the operands of each of a program's gates.
std::vector<Row> operands_in(Row program);

// Each after those that it uses.
class Modules {
 public:
  Word size() const { return roots_.size(); }
  Module operator[](Word i) const { return {roots_[i], inputs_[i], gates_[i], programs_[i]}; }
  void push_back(const Module& module) {
    inputs_.push_back(module.inputs);
    gates_.push_back(module.gates);
    programs_.push_back(module.program);
    roots_.push_back(module.root);
  }

 private:
  Nodes roots_;
  Rows inputs_, gates_;
  Words programs_;
};

// The modules with at most so many values, and last a node that equals the root.
Modules split(Circuit& circuit, Node root, std::uint64_t most_values, Pace& pace);

// One module, which computes the root from the circuit's inputs and from the given nodes.
Modules extract(Circuit& circuit, Node root, const NodeTest& is_given);

// What the operands of one node have in common. A module of them all together is a module of each,
// so it is found once, and an input stands in for it. Only modules with two values are shared,
// since those suit every question.
class SharedModules {
 public:
  SharedModules(Circuit& circuit, Node tops, Pace& pace);

  // The operands, over stand-ins.
  const Nodes& roots() const { return roots_; }
  // The modules of one of the roots, after those that its stand-ins stand for.
  Modules completed(const Modules& own) const;

 private:
  Nodes roots_;
  Modules modules_;
  std::unordered_map<Node, Word> numbers_;  // of the modules, by their roots and their stand-ins
};

}  // namespace mdd::circuit
