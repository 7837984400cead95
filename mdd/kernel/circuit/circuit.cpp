#include "circuit/circuit.hpp"

namespace mdd::circuit {

Circuit::Circuit(Row state_counts) {
  facts_.reserve(state_counts.size());
  for (const Word states : state_counts) add(Op::kInput, {}, size(), {0, Value{states} - 1}, true);
}

Node Circuit::add(Op op, Row operands, Value label, ValueRange range, bool rising) {
  if (range.low == range.high && op != Op::kConstant && op != Op::kInput)
    return constant(range.low);
  Words key;
  key.reserve(3 + operands.size());
  key.push_back(static_cast<Word>(op));
  append_value(key, label);
  key.insert(key.end(), operands.begin(), operands.end());
  const bool all_monotone = std::ranges::all_of(operands, [&](Node x) { return monotone(x); });
  // The facts come first, so that no node is without them if memory runs out.
  facts_.resize(size() + 1);
  facts_.back() = {range, rising, rising && all_monotone, 0};
  return keys_.number(key);
}

Node Circuit::extremum(Op op, Row operands) {
  assert(is_extremum(op) && !operands.empty());
  const bool is_minimum = op == Op::kMinimum;
  const auto pick = [&](Value a, Value b) { return is_minimum ? std::min(a, b) : std::max(a, b); };
  ValueRange range = facts_[operands[0]].range;
  for (const Node x : operands) range = {pick(range.low, low(x)), pick(range.high, high(x))};

  // A minimum is never above its cap, so an operand that is never below the cap is idle.
  const Value cap = is_minimum ? range.high : range.low;
  Nodes kept;
  kept.reserve(operands.size() + 1);
  bool is_capped = false;
  for (const Node x : operands) {
    if ((is_minimum ? low(x) >= cap : high(x) <= cap) || is_among(x, kept)) continue;
    enlist(x, kept);
    is_capped |= (is_minimum ? high(x) : low(x)) == cap;
  }
  if (!is_capped) kept.push_back(constant(cap));
  return kept.size() == 1 ? kept[0] : add(op, kept, 0, range, true);
}

Node Circuit::negation(Node node) {
  assert(is_boolean(node));
  if (op(node) == Op::kNot) return operands(node)[0];
  return add(Op::kNot, {&node, 1}, 0, {1 - high(node), 1 - low(node)}, false);
}

Node Circuit::stand_in(Node gate) {
  return add(Op::kInput, {}, gate, facts_[gate].range, monotone(gate));
}

Node Circuit::restated(Node node, Row others) {
  if (std::ranges::equal(others, operands(node))) return node;
  if (is_extremum(op(node))) return extremum(op(node), others);
  if (op(node) == Op::kNot) return negation(others[0]);
  return add(op(node), others, label(node), facts_[node].range, rising(node));
}

Cone::Cone(const Circuit& circuit, Node root, const NodeTest& is_given) {
  std::vector<std::pair<Node, Word>> stack{{root, 0}};  // with the number of operands that are done
  Words places;
  while (!stack.empty()) {
    auto& [node, done] = stack.back();
    const bool is_cut_off = is_given && node != root && is_given(node);
    const Row below = is_cut_off ? Row() : circuit.operands(node);
    while (done < below.size() && circuit.is_among(below[done], nodes)) ++done;
    if (done < below.size()) {
      stack.emplace_back(below[done], 0);
      continue;
    }
    places.clear();
    for (const Node operand : below) {
      const Place place = places.emplace_back(circuit.facts_[operand].place);
      if (++fanout[place] > 1 && ops[place] != Op::kConstant) is_tree = false;
    }
    circuit.enlist(node, nodes);
    ops.push_back(is_cut_off ? Op::kInput : circuit.op(node));
    operands.push_back(places);
    fanout.push_back(0);
    stack.pop_back();
  }
}

}  // namespace mdd::circuit
