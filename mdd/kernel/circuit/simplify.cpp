#include "circuit/simplify.hpp"

#include <unordered_map>
#include <unordered_set>

namespace mdd::circuit {
namespace {

constexpr int kMostRounds = 12;

using NodeSet = std::unordered_set<Node>;

class Round {
 public:
  Round(Circuit& circuit, const Cone& cone, Pace& pace)
      : circuit_(circuit), cone_(cone), pace_(pace), merges_(cone.size()), images_(cone.nodes) {
    for (Place gate = 0; gate < cone.size(); ++gate) {
      const Op op = cone.ops[gate];
      if (!is_extremum(op) && op != Op::kSum) continue;
      for (const Place x : cone.operands[gate]) merges_[x] = cone.ops[x] == op && is_private(x);
    }
  }

  Node run() {
    for (Place gate = 0; gate < cone_.size(); ++gate)
      if (!cone_.operands[gate].empty() && !merges_[gate]) images_[gate] = rewritten(gate);
    return images_.back();
  }

 private:
  bool is_private(Place place) const { return cone_.fanout[place] == 1; }

  Node rewritten(Place gate) {
    const Op op = cone_.ops[gate];
    const Words places = coalesced(gate);
    Nodes parts = images_of(places, images_);
    pace_.tick(parts.size());
    if (!cone_.is_tree && is_extremum(op)) {
      NodeSet private_duals;
      for (const Place x : places)
        if (is_private(x) && circuit_.op(images_[x]) == dual(op)) private_duals.insert(images_[x]);
      parts = factored(op, unabsorbed(op, parts), private_duals);
    }
    if (!cone_.is_tree && op == Op::kNot && is_private(places[0])) return de_morgan(parts[0]);
    return circuit_.restated(cone_.nodes[gate], parts);
  }

  // The gate's operands, with those of the gates that merge into it.
  Words coalesced(Place gate) const {
    Words parts, stack{gate};
    while (!stack.empty()) {
      const Place part = stack.back();
      stack.pop_back();
      if (const Row below = cone_.operands[part]; part == gate || merges_[part])
        stack.insert(stack.end(), below.rbegin(), below.rend());
      else
        parts.push_back(part);
    }
    return parts;
  }

  // The gate's negation, passed down to the operands if that removes more NOTs than it adds.
  Node de_morgan(Node gate) {
    const Row below = circuit_.operands(gate);
    const std::size_t negated =
        std::ranges::count_if(below, [&](Node x) { return circuit_.op(x) == Op::kNot; });
    if (!is_extremum(circuit_.op(gate)) || 2 * negated < below.size() ||
        !std::ranges::all_of(below, [&](Node x) { return circuit_.is_boolean(x); }))
      return circuit_.negation(gate);
    Nodes parts(below.begin(), below.end());
    for (Node& part : parts) part = circuit_.negation(part);
    return circuit_.extremum(dual(circuit_.op(gate)), parts);
  }

  // The distinct parts that no other part makes idle.
  Nodes unabsorbed(Op op, const Nodes& parts) {
    NodeSet inherited, waiting(parts.begin(), parts.end());
    for (const Node part : parts) {
      const Row below = circuit_.operands(part);
      if (circuit_.op(part) == op) inherited.insert(below.begin(), below.end());
      pace_.tick(below.size());
    }
    const NodeSet present = waiting;
    const auto is_known = [&](Node x) { return present.contains(x) || inherited.contains(x); };
    Nodes kept;
    for (const Node part : parts) {
      if (!waiting.erase(part) || inherited.contains(part)) continue;
      if (circuit_.op(part) != dual(op) || std::ranges::none_of(circuit_.operands(part), is_known))
        kept.push_back(part);
    }
    return kept;
  }

  // The operand that most of the private parts hold is taken out first.
  Nodes factored(Op op, Nodes parts, const NodeSet& private_duals) {
    if (private_duals.size() < 2) return parts;
    std::vector<Words> groups;  // for each operand, the places of the parts that hold it
    std::unordered_map<Node, std::size_t> group_of;
    for (Word place = 0; place < parts.size(); ++place) {
      if (!private_duals.contains(parts[place])) continue;
      for (const Node operand : circuit_.operands(parts[place])) {
        const auto [entry, is_new] = group_of.try_emplace(operand, groups.size());
        if (is_new) groups.emplace_back();
        groups[entry->second].push_back(place);
      }
    }
    std::ranges::stable_sort(groups, std::greater{}, &Words::size);
    std::vector<bool> is_replaced(parts.size());
    for (Words& group : groups) {
      std::erase_if(group, [&](Word place) { return is_replaced[place]; });
      if (group.size() < 2) continue;
      const Node joined = with_common_operands_outside(op, images_of(group, parts));
      for (const Word place : group) parts[place] = joined, is_replaced[place] = true;
    }
    return parts;
  }

  Node with_common_operands_outside(Op op, const Nodes& gates) {
    std::unordered_map<Node, std::size_t> holders;
    for (const Node gate : gates)
      for (const Node operand : circuit_.operands(gate)) ++holders[operand];
    const auto operands_of = [&](Node gate, bool common) {
      Nodes found;
      for (const Node x : circuit_.operands(gate))
        if ((holders[x] == gates.size()) == common) found.push_back(x);
      return found;
    };
    Nodes outside = operands_of(gates[0], true), inside;
    for (const Node gate : gates) {
      const Nodes rest = operands_of(gate, false);
      if (rest.empty()) return circuit_.extremum(dual(op), outside);  // it absorbs the others
      inside.push_back(circuit_.extremum(dual(op), rest));
    }
    outside.push_back(circuit_.extremum(op, inside));
    return circuit_.extremum(dual(op), outside);
  }

  Circuit& circuit_;
  const Cone& cone_;
  Pace& pace_;
  std::vector<bool> merges_;  // whether it is coalesced with its one parent
  Nodes images_;
};

}  // namespace

Node simplify(Circuit& circuit, Node root, Pace& pace) {
  for (int round = 0; round < kMostRounds; ++round) {
    const Cone cone(circuit, root);
    // In a tree every gate is a module as it stands, and only sums gain by being joined.
    if (cone.is_tree && std::ranges::count(cone.ops, Op::kSum) == 0) break;
    const Node before = std::exchange(root, Round(circuit, cone, pace).run());
    if (cone.is_tree || root == before) break;
  }
  return root;
}

}  // namespace mdd::circuit
