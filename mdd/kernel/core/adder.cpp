#include "core/adder.hpp"

namespace mdd {
namespace {

// For each level, and after the last: the least and the most that the terms from there on add.
std::vector<ValueRange> remainders(const std::vector<std::vector<Value>>& terms,
                                   const std::vector<Variable>& order) {
  std::vector<ValueRange> rest(terms.size() + 1);
  Value magnitude = 0;
  std::vector<bool> listed(terms.size());
  for (Level at = order.size(); at-- > 0;) {
    require(order[at] < terms.size() && !listed[order[at]], "the order must list all variables");
    listed[order[at]] = true;
    require(!terms[order[at]].empty(), "a variable needs a state");
    const auto [low, high] = std::ranges::minmax(terms[order[at]]);
    require(low != kStar && !platform::sum_overflows(magnitude, std::max(high, -low), &magnitude),
            "a sum does not fit in 64 bits");
    rest[at] = {rest[at + 1].low + low, rest[at + 1].high + high};
  }
  return rest;
}

// Appends each of the rising sums plus each of the values: rising, and without repeats.
void append_sums(const Buffer<Value>& sums, std::span<const Value> values, Buffer<Value>& out,
                 Budget& budget) {
  const std::size_t left = out.size();
  if (values.size() == 1) {
    out.resize(left + sums.size());
    std::ranges::transform(sums, &out[left],
                           [added = values[0]](Value sum) { return sum + added; });
    return;
  }
  append_sums(sums, values.first(values.size() / 2), out, budget);
  const std::size_t right = out.size();
  append_sums(sums, values.subspan(values.size() / 2), out, budget);
  const std::size_t end = out.size();
  out.resize(end + (end - left));
  Value* const all = out.data();
  Value* const merged = std::set_union(all + left, all + right, all + right, all + end, all + end);
  out.resize(std::copy(all + end, merged, all + left) - all);
  budget.tick(end - left);
}

}  // namespace

FrozenPtr adder(const std::vector<std::vector<Value>>& terms, const std::vector<Variable>& order,
                std::optional<Value> threshold, const Limits& limits) {
  require(!terms.empty(), "a sum needs a term");
  require(order.size() == terms.size(), "the order must list all variables");
  constexpr Node kFails = kNodeLimit, kReaches = kNodeLimit + 1;  // until the nodes are counted
  const std::vector<ValueRange> rest = remainders(terms, order);
  Budget budget(limits);
  Buffer<Value> sums(budget, 1, 0), next(budget);
  Buffer<Node> children(budget);
  std::vector<std::uint32_t> arities, widths;
  std::size_t nodes = 0;
  for (Level at = 0; at < order.size() && !sums.empty(); ++at) {
    const std::vector<Value>& term = terms[order[at]];
    const ValueRange to_come = rest[at + 1];
    const std::size_t arity = arities.emplace_back(term.size()), start = children.size();
    nodes += widths.emplace_back(sums.size());
    children.resize(start + sums.size() * arity);
    const auto fails = [&](Value sum) { return threshold && sum + to_come.high < *threshold; };
    const auto reaches = [&](Value sum) { return threshold && sum + to_come.low >= *threshold; };
    next.clear();
    append_sums(sums, term, next, budget);
    next.resize(std::remove_if(next.begin(), next.end(),
                               [&](Value sum) { return fails(sum) || reaches(sum); }) -
                next.begin());
    if (nodes + next.size() >= kNodeLimit) throw OutOfMemory("the diagram has too many nodes");
    for (std::size_t state = 0; state < arity; ++state) {
      const Value* found = next.begin();
      for (std::size_t i = 0; i < sums.size(); ++i) {
        const Value sum = sums[i] + term[state];
        Node& child = children[start + i * arity + state];
        if (fails(sum) || reaches(sum)) {
          child = fails(sum) ? kFails : kReaches;
          continue;
        }
        if (*found != sum && *++found != sum)
          found = std::lower_bound(found, std::as_const(next).end(), sum);
        assert(*found == sum);
        child = nodes + (found - next.begin());
      }
      budget.tick(sums.size());
    }
    std::swap(sums, next);
  }
  if (threshold) {
    assert(sums.empty() && "the last term decides");
    for (Node& child : children) child = child < kFails ? child : nodes + (child == kReaches);
    sums.push_back(0);
    sums.push_back(1);
  }
  return std::make_shared<const Frozen>(std::span(order).first(widths.size()), arities, widths,
                                        std::span(children.data(), children.size()),
                                        std::span(sums.data(), sums.size()));
}

}  // namespace mdd
