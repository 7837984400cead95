// Giving gates of their own to operands that form a module together, so that `split` finds it.
#pragma once

#include "circuit/circuit.hpp"

namespace mdd::circuit {

// The cone of a node with the same value in every state.
Cone regrouped(Circuit& circuit, Cone cone, Pace& pace);

}  // namespace mdd::circuit
