// The operations on diagrams. Each is only a DescentRule: its terminal cases, and what it makes of
// terminals.
#pragma once

#include "apply/concepts.hpp"
#include "apply/table.hpp"
#include "core/store.hpp"

namespace mdd {

// The numbers are also the tags in the computed table.
enum class Operation : std::uint32_t {
  kMinimum = 1,
  kMaximum,
  kSum,
  kDifference,
  kProduct,
  kEqual,
  kUnequal,
  kLess,
  kAtMost,
};
inline constexpr std::uint32_t kChoiceTag = 16;
inline constexpr std::uint32_t kFirstTableTag = 17;

struct BinaryRule {
  static constexpr std::size_t kOperands = 2;

  MDD_ALWAYS_INLINE ValueRange span_of(const Tuple<2>& pair, std::size_t side) const {
    if (store.is_terminal(pair[side])) return {store.value(pair[side]), store.value(pair[side])};
    return store.keeps_masks() ? narrowed(spans[side], store.mask(pair[side])) : spans[side];
  }
  MDD_ALWAYS_INLINE bool are_inner(const Tuple<2>& pair) const {
    return std::max(store.level(pair[0]), store.level(pair[1])) != kTerminalLevel;
  }

  Store& store;
  std::uint32_t tag;
  ValueRange spans[2];
};

// The minimum or the maximum.
struct Extremum : BinaryRule {
  MDD_ALWAYS_INLINE Node terminal_case(const Tuple<2>& pair) const {
    const bool equal = pair[0] == pair[1];
    if (store.keeps_masks()) {
      if (const ValueMask left = store.mask(pair[0]), right = store.mask(pair[1]);
          (left | right) < kAnyValue) {
        return pick(pair, equal | is_nowhere_above(left, right), is_nowhere_above(right, left));
      }
    }
    if (equal) return pair[0];
    if (are_inner(pair)) return kNoNode;
    const ValueRange left = span_of(pair, 0), right = span_of(pair, 1);
    return pick(pair, left.high <= right.low, right.high <= left.low);
  }
  Node combine(const Tuple<2>& pair) const { return terminal_case(pair); }

  // Without a branch: kNoNode has all bits set.
  MDD_ALWAYS_INLINE Node pick(const Tuple<2>& pair, bool left_is_lower, bool right_is_lower) const {
    const Node if_right = -Node(left_is_lower == (Operation{tag} == Operation::kMaximum));
    return (pair[0] ^ ((pair[0] ^ pair[1]) & if_right)) |
           (Node(left_is_lower | right_is_lower) - 1);
  }
};

struct Comparison : BinaryRule {
  Node terminal_case(const Tuple<2>& pair) const {
    const Operation operation{tag};
    if (pair[0] == pair[1])
      return operation == Operation::kEqual || operation == Operation::kAtMost;
    if (are_inner(pair)) return kNoNode;
    const ValueRange left = span_of(pair, 0), right = span_of(pair, 1);
    if (operation == Operation::kLess) return decide(left.high < right.low, left.low >= right.high);
    if (operation == Operation::kAtMost)
      return decide(left.high <= right.low, left.low > right.high);
    if (left.high < right.low || right.high < left.low) return operation == Operation::kUnequal;
    // On values 0 and 1, "equal to 1" and "unequal to 0" change nothing.
    const Node neutral = operation == Operation::kEqual ? kOne : kZero;
    if (pair[0] == neutral && right.low >= 0 && right.high <= 1) return pair[1];
    return pair[1] == neutral && left.low >= 0 && left.high <= 1 ? pair[0] : kNoNode;
  }
  Node combine(const Tuple<2>& pair) const { return terminal_case(pair); }

  static Node decide(bool always, bool never) { return always ? kOne : never ? kZero : kNoNode; }
};

struct Arithmetic : BinaryRule {
  // Empty where the result does not fit a terminal.
  static std::optional<Value> calculate(Operation operation, Value left, Value right) {
    Value result;
    const bool overflow =
        operation == Operation::kSum          ? platform::sum_overflows(left, right, &result)
        : operation == Operation::kDifference ? platform::difference_overflows(left, right, &result)
                                              : platform::product_overflows(left, right, &result);
    if (overflow || result == kStar) return std::nullopt;
    return result;
  }

  Node terminal_case(const Tuple<2>& pair) const {
    const auto [left, right] = pair;
    if (Operation{tag} == Operation::kProduct) {
      if (left == kZero || right == kZero) return kZero;
      return left == kOne ? right : right == kOne ? left : kNoNode;
    }
    if (right == kZero) return left;
    if (Operation{tag} == Operation::kSum) return left == kZero ? right : kNoNode;
    return left == right ? kZero : kNoNode;
  }
  Node combine(const Tuple<2>& pair) const {
    const auto result = calculate(Operation{tag}, store.value(pair[0]), store.value(pair[1]));
    require(result.has_value(), "a value does not fit in 64 bits");
    return store.terminal(*result);
  }
};

// The operands take no values beyond the table's. Only 0 and 1 serve as constant shortcuts, since
// terminal_case may not make terminals.
struct Lookup : BinaryRule {
  Node terminal_case(const Tuple<2>& pair) const {
    if (are_inner(pair)) {
      return pair[0] == pair[1] ? follow(table.shortcut_for_equals(), pair[0]) : kNoNode;
    }
    const bool known = store.is_terminal(pair[1]);
    if (store.is_terminal(pair[!known])) return kNoNode;
    return follow(table.shortcut(known, store.value(pair[known])), pair[!known]);
  }
  Node combine(const Tuple<2>& pair) const {
    return store.terminal(table.at(store.value(pair[0]), store.value(pair[1])));
  }

  static Node follow(const Table::Shortcut& shortcut, Node other) {
    if (shortcut.gives_other) return other;
    return shortcut.constant == 0 ? kZero : shortcut.constant == 1 ? kOne : kNoNode;
  }

  const Table& table;
};

// If, then, else.
struct Choice {
  static constexpr std::size_t kOperands = 3;
  static constexpr std::uint32_t tag = kChoiceTag;

  Node terminal_case(const Tuple<3>& operands) const {
    const auto [condition, then, otherwise] = operands;
    if (then == otherwise || condition == kZero) return otherwise;
    return store.is_terminal(condition) ? then : kNoNode;
  }
  Node combine(const Tuple<3>& operands) const { return terminal_case(operands); }

  const Store& store;
};

struct Restriction {
  static constexpr std::size_t kOperands = 1;
  static constexpr std::uint32_t tag = 0;
  static constexpr std::uint32_t kFree = std::numeric_limits<std::uint32_t>::max();

  Node terminal_case(Tuple<1>& operand) const {
    for (Node& node = operand[0];;) {
      const Level level = store.level(node);
      if (level >= states.size()) return node;
      if (states[level] == kFree) return kNoNode;
      node = store.children(node)[states[level]];
    }
  }
  Node combine(const Tuple<1>& operand) const { return operand[0]; }

  const Store& store;
  std::span<const std::uint32_t> states;  // by level, down to the last that is fixed
};

}  // namespace mdd
