// Rewriting a circuit so that less of it is shared. The laws hold for any number of states.
//
// Each round goes once from the inputs up. With "and" and "or" for the two extrema:
//
//   coalesce   a or (b or c)            is  a or b or c; and so for sums
//   absorb     a or (a and b)           is  a
//   factor     (a and b) or (a and c)   is  a and (b or c)
//   De Morgan  not (not a or not b)     is  a and b
//
// Only a gate with one parent is taken apart, since any other is needed whole anyway.
#pragma once

#include "circuit/circuit.hpp"

namespace mdd::circuit {

// A node with the same value in every state.
Node simplify(Circuit& circuit, Node root, Pace& pace);

}  // namespace mdd::circuit
