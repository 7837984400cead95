// Families of state vectors, as zero-suppressed diagrams.
//
// A vector is stored by its distance from a base vector: all variables at state 0, or with
// `from_top` all at their last state. Edge d of a node is distance d, and a variable that a path
// skips is at distance 0. The terminal 1 accepts. A vector's *order* is the number of its variables
// that are away from the base.
//
// Source. Minato, "Zero-suppressed BDDs for set manipulation in combinatorial problems", DAC 1993.
#pragma once

#include "probability/cascade.hpp"

namespace mdd {

// The variables that are away from the base, each with its distance, in the diagram's order.
using SparseVector = std::vector<std::pair<Variable, std::uint32_t>>;

// The vectors nearest to the base at which the cascade takes the value. Every stage but the last
// has at most two values. If every vector beyond one with the value has it too, in each stage,
// `monotone` makes the work lighter.
FrozenPtr minimal_vectors(const Cascade& cascade, Value value, bool from_top, bool monotone,
                          const Limits& limits);

// All vectors at which the diagram takes the value. `order` lists every
// variable, in the diagram's order.
FrozenPtr vectors_with_value(const Frozen& diagram, Value value, std::span<const Variable> order,
                             std::span<const std::uint32_t> arities, bool from_top,
                             const Limits& limits);

// The vectors that have from `least` to `most` of the counted variables away from the base.
FrozenPtr filter_vectors(const Frozen& family, const std::vector<bool>& counted,
                         std::uint32_t least, std::uint32_t most, const Limits& limits);

// Numbers of any size, each as `words` words, the lowest first.
struct VectorCounts {
  std::uint32_t least_order;
  std::size_t words;
  std::vector<std::uint64_t> numbers;
};

// How many vectors there are: in all, or of each order from the least up. The family is not empty.
VectorCounts count_vectors(const Frozen& family, bool by_order, const Limits& limits);

// The `count` vectors with the largest product of weights[variable][distance]. Products that agree
// to rounding tie, and ties go by the vectors' states, from variable 0 on.
std::vector<SparseVector> heaviest_vectors(const Frozen& family,
                                           const std::vector<std::vector<double>>& weights,
                                           bool from_top, std::size_t count, const Limits& limits);

}  // namespace mdd
