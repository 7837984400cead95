// The engine's operations that make diagrams from diagrams.
#include "core/rebuild.hpp"
#include "engine/engine.hpp"

namespace mdd {
namespace {

constexpr ValueRange kBoolean{0, 1};

ValueRange hull(ValueRange a, ValueRange b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

ValueRange arithmetic_span(Operation operation, ValueRange left, ValueRange right) {
  constexpr Value kMost = std::numeric_limits<Value>::max();
  ValueRange span{kMost, -kMost};
  for (const Value a : {left.low, left.high}) {
    for (const Value b : {right.low, right.high}) {
      const auto corner = Arithmetic::calculate(operation, a, b);
      span = hull(span, corner ? ValueRange{*corner, *corner} : ValueRange{-kMost, kMost});
    }
  }
  return span;
}

}  // namespace

Handle Engine::apply(Operation operation, const Handle& left, const Handle& right) {
  const auto operands = [&] { return Tuple<2>{node(left), node(right)}; };
  operands();
  const ValueRange a = left->span, b = right->span;
  const BinaryRule rule{*store_, std::uint32_t(operation), {a, b}};
  const auto run = [&](ValueRange span, const auto& specific) {
    return build(span, std::max(left->bottom, right->bottom),
                 [&] { return applier_->apply(specific, operands()); });
  };
  switch (operation) {
    case Operation::kMinimum:
      return run({std::min(a.low, b.low), std::min(a.high, b.high)}, Extremum{rule});
    case Operation::kMaximum:
      return run({std::max(a.low, b.low), std::max(a.high, b.high)}, Extremum{rule});
    case Operation::kSum:
    case Operation::kDifference:
    case Operation::kProduct:
      return run(arithmetic_span(operation, a, b), Arithmetic{rule});
    default:
      return run(kBoolean, Comparison{rule});
  }
}

// Operands that end on nearby levels join first: beyond that end a later operation has nothing to
// do. Among neighbours the cheapest pair joins, so a large operand is rewritten seldom. One that
// lies wholly below its partner is not walked at all, so a chain goes from the deepest up.
std::vector<Handle> Engine::fold(Operation operation, std::vector<Handle> operands) {
  require(!operands.empty(), "an operation needs an operand");
  std::vector<std::array<std::uint32_t, 3>> keys;  // the bottom, the top and the place of each
  for (const Handle& operand : operands) {
    const Level top = top_level(operand);
    keys.push_back({std::max(operand->bottom, top), top, std::uint32_t(keys.size())});
  }
  std::sort(keys.begin(), keys.end());
  std::vector<Handle> given = std::exchange(operands, {});
  for (const auto& key : keys) operands.push_back(std::move(given[key.back()]));
  const auto cost = [&](std::size_t lower) {
    const Handle &above = operands[lower - 1], &below = operands[lower];
    return above->effort + (above->bottom < top_level(below) ? 0 : below->effort + 1);
  };
  try {
    for (std::size_t lower = operands.size() - 1; operands.size() > 1;) {
      while (lower > 1 && cost(lower - 1) < cost(lower)) --lower;
      const Handle &above = operands[lower - 1], &below = operands[lower];
      Handle joined = apply(operation, above, below);
      joined->effort = std::max({joined->effort, above->effort, below->effort});
      operands[lower - 1] = std::move(joined);
      operands.erase(operands.begin() + lower);
      lower = std::min(lower + 1, operands.size() - 1);
    }
  } catch (const OutOfWork&) {
  }
  return operands;
}

Handle Engine::look_up(const std::shared_ptr<const Table>& table, const Handle& left,
                       const Handle& right) {
  return build(table->span(), std::max(left->bottom, right->bottom), [&] {
    const Tuple<2> operands{node(left), node(right)};
    constexpr std::size_t kMostTables = 64;
    auto known = std::find(tables_.begin(), tables_.end(), table);
    if (known == tables_.end()) {
      if (tables_.size() == kMostTables) {
        applier_->reset();
        tables_.clear();
      }
      known = tables_.insert(tables_.end(), table);
    }
    const std::uint32_t tag = kFirstTableTag + (known - tables_.begin());
    return applier_->apply(Lookup{{*store_, tag, {left->span, right->span}}, *table}, operands);
  });
}

Handle Engine::choose(const Handle& condition, const Handle& then, const Handle& otherwise) {
  const auto operands = [&] { return Tuple<3>{node(condition), node(then), node(otherwise)}; };
  operands();
  return build(hull(then->span, otherwise->span),
               std::max({condition->bottom, then->bottom, otherwise->bottom}),
               [&] { return applier_->apply(Choice{*store_}, operands()); });
}

Handle Engine::restrict(const Handle& diagram,
                        const std::vector<std::pair<Variable, std::uint32_t>>& states) {
  node(diagram);
  std::vector<std::uint32_t> by_level;
  for (const auto& [variable, state] : states) {
    require(variable < levels_.size() && state < store_->arity(levels_[variable]), "no such state");
    const Level level = levels_[variable];
    if (by_level.size() <= level) by_level.resize(level + 1, Restriction::kFree);
    by_level[level] = state;
  }
  return build(diagram->span, diagram->bottom,
               [&] { return applier_->apply(Restriction{*store_, by_level}, {node(diagram)}); });
}

// Leaves in the first place of each row the diagram that follows row[s] wherever the input is s.
void Engine::select_rows(Node input, ValueRange span, Buffer<Node>& rows, std::uint32_t arity) {
  for (std::uint32_t state = 1; state < arity; ++state) {
    const Comparison equal{{*store_, std::uint32_t(Operation::kEqual), {span, span}}};
    const Node condition = applier_->apply(equal, {input, store_->terminal(state)});
    applier_->apply_each(
        Choice{*store_}, rows.size() / arity,
        [&](std::size_t i) {
          return Tuple<3>{condition, rows[i * arity + state], rows[i * arity]};
        },
        [&](std::size_t i, Node chosen) { rows[i * arity] = chosen; });
  }
}

Handle Engine::substitute(const Frozen& frozen, const std::vector<Handle>& inputs,
                          const std::vector<Value>& values) {
  require(values.size() == frozen.values().size(), "each terminal needs a value");
  Level bottom = 0;
  for (Level level = 0; level < frozen.depth(); ++level) {
    require(frozen.variable(level) < inputs.size(), "a variable has no input");
    node(inputs[frozen.variable(level)]);
    bottom = std::max(bottom, inputs[frozen.variable(level)]->bottom);
  }
  return build({std::ranges::min(values), std::ranges::max(values)}, bottom, [&] {
    Level highest = kTerminalLevel;  // of all the inputs so far
    return rebuild(*store_, frozen, values, [&](Level level, Buffer<Node>& rows) {
      const Root& input = *inputs[frozen.variable(level)];
      const Level top = store_->level(input.node);
      const std::uint32_t arity = frozen.rows(level).arity;
      if (top < highest && store_->arity(top) == arity && input.node == variable_node(top)) {
        store_->reduce(top, rows.data(), rows.size() / arity);
      } else {
        select_rows(input.node, input.span, rows, arity);
      }
      highest = std::min(highest, top);
    });
  });
}

Handle Engine::closure(const Handle& diagram, Operation extremum, bool from_below) {
  require(extremum == Operation::kMinimum || extremum == Operation::kMaximum, "not an extremum");
  const FrozenPtr frozen = freeze(diagram);
  const ValueRange span{frozen->values().front(), frozen->values().back()};
  const Extremum rule{{*store_, std::uint32_t(extremum), {span, span}}};
  return build(span, diagram->bottom, [&] {
    return rebuild(*store_, *frozen, frozen->values(), [&](Level level, Buffer<Node>& rows) {
      const std::size_t arity = frozen->rows(level).arity, count = rows.size() / arity;
      for (std::size_t step = 1; step < arity; ++step) {
        const std::size_t to = from_below ? step : arity - 1 - step;
        const std::size_t from = from_below ? to - 1 : to + 1;
        applier_->apply_each(
            rule, count,
            [&](std::size_t i) { return Tuple<2>{rows[i * arity + from], rows[i * arity + to]}; },
            [&](std::size_t i, Node running) { rows[i * arity + to] = running; });
      }
      store_->reduce(levels_[frozen->variable(level)], rows.data(), count);
    });
  });
}

}  // namespace mdd
