// The times at which one depth-first walk meets each node (Dutuit and Rauzy).
//
// A gate is a module if all that lies under it is met only between entering and leaving it.
// Constants belong to no module, and are not met.
#pragma once

#include "circuit/circuit.hpp"

namespace mdd::circuit {

class Visits {
 public:
  explicit Visits(const Cone& cone) : cone_(cone), times_(cone.size()) {
    std::size_t clock = 0;
    std::vector<std::pair<Place, Word>> stack{{cone.top(), 0}};
    while (!stack.empty()) {
      const auto [gate, done] = stack.back();
      if (done == cone.operands[gate].size()) {
        times_[gate].left = times_[gate].latest = ++clock;
        stack.pop_back();
        continue;
      }
      const Place operand = cone.operands[gate][stack.back().second++];
      Times& times = times_[operand];
      times.latest = ++clock;
      if (times.entered == 0) {
        times.entered = times.earliest = clock;
        stack.emplace_back(operand, 0);
      }
    }
    for (Place gate = 0; gate < cone.size(); ++gate) {
      for (const Place operand : cone.operands[gate]) {
        if (is_constant(operand)) continue;
        times_[gate].earliest = std::min(times_[gate].earliest, times_[operand].earliest);
        times_[gate].latest = std::max(times_[gate].latest, times_[operand].latest);
      }
    }
  }

  // Whether these operands, and all under them, are used only under the gate.
  bool encloses(Place gate, Row operands) const {
    return std::ranges::all_of(operands, [&](Place x) {
      return is_constant(x) ||
             (times_[gate].entered < times_[x].earliest && times_[x].latest < times_[gate].left);
    });
  }

  bool is_module(Place gate) const { return encloses(gate, cone_.operands[gate]); }

  // The gate's operands, in groups that share nothing with each other.
  std::vector<Words> clusters(Place gate) const {
    Words operands;
    for (const Place x : cone_.operands[gate])
      if (!is_constant(x)) operands.push_back(x);
    std::ranges::stable_sort(operands, {}, [&](Place x) { return times_[x].earliest; });
    std::vector<Words> groups;
    std::size_t end = 0;
    for (const Place x : operands) {
      if (times_[x].earliest > end) groups.emplace_back();
      groups.back().push_back(x);
      end = std::max(end, times_[x].latest);
    }
    return groups;
  }

 private:
  struct Times {
    std::size_t entered = 0, left = 0;
    std::size_t earliest = 0, latest = 0;  // of the node and of all under it
  };

  bool is_constant(Place place) const { return cone_.ops[place] == Op::kConstant; }

  const Cone& cone_;
  std::vector<Times> times_;
};

}  // namespace mdd::circuit
