// The diagram of counting, laid out from the top. Gate by gate it would cost far more.
#pragma once

#include <numeric>

#include "core/frozen.hpp"

namespace mdd {

// 1 where at least k of so many binary variables are 1. A level has a node for each number of ones
// so far that leaves the answer open.
inline FrozenPtr counter(std::uint32_t k, std::uint32_t count, const Limits& limits) {
  require(1 <= k && k <= count, "k must be from 1 to the number of variables");
  const std::size_t nodes = std::size_t{k} * (count - k + 1);
  Budget budget(limits);
  Buffer<Node> children(budget);
  children.reserve(2 * nodes);
  const auto fewest = [&](std::uint32_t read) { return std::max(k + read, count) - count; };
  std::vector<std::uint32_t> widths;
  for (std::uint32_t read = 0; read < count; ++read) {
    widths.push_back(std::min(read + 1, k) - fewest(read));
    const Node first_below = children.size() / 2 + widths.back(), least = fewest(read + 1);
    for (std::uint32_t before = fewest(read); before < fewest(read) + widths.back(); ++before) {
      for (const std::uint32_t ones : {before, before + 1}) {
        const bool is_decided = ones == k || ones < least;
        children.push_reserved(is_decided ? nodes + (ones == k) : first_below + ones - least);
      }
    }
    budget.tick(widths.back());
  }
  std::vector<Variable> variables(count);
  std::iota(variables.begin(), variables.end(), 0);
  return std::make_shared<const Frozen>(variables, std::vector<std::uint32_t>(count, 2), widths,
                                        std::span(children.data(), children.size()),
                                        std::vector<Value>{0, 1});
}

}  // namespace mdd
