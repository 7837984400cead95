// The diagram of a sum, laid out from the top. Term by term it would cost far more.
//
// Idea. All that the variables so far mean to the rest is their partial sum, so a level has a node
// for each distinct one. Kept in rising order, those of the next level come from merging one
// shifted copy for each state. Against a threshold, a partial sum that decides the answer needs no
// node.
//
// Cost. The edges, times the logarithm of the number of states.
#pragma once

#include <optional>

#include "core/frozen.hpp"

namespace mdd {

// The sum of terms[v][state of v] over the variables v; or, given a threshold, 1 where the sum is
// at least that. `order` lists the variables from the top. The sum is reduced if each term has two
// values or more, all distinct; a threshold need not be.
FrozenPtr adder(const std::vector<std::vector<Value>>& terms, const std::vector<Variable>& order,
                std::optional<Value> threshold, const Limits& limits);

}  // namespace mdd
