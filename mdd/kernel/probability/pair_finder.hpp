// The downward half of the pair walk (see pair_walk.hpp), which does not depend on probabilities.
#pragma once

#include <map>

#include "apply/descent.hpp"
#include "probability/passes.hpp"

namespace mdd {

// What to walk from.
struct Steps {
  auto operator<=>(const Steps&) const = default;

  std::vector<StateChange> list;
  bool with_equals = false;  // if not, the walk ends where the two nodes of a pair meet
  bool may_recur = false;    // whether other probabilities would lead to the same list
};

// The groups in which to walk them. Neither a result nor any of its bits depends on that.
std::vector<Steps> in_groups(const Frozen& diagram, Steps steps);

// The result of a descent. Its roots are listed step by step, and node by node. An answer is 0
// where the walk ended early, and otherwise 1 plus a place in `ends`.
struct Pairs {
  explicit Pairs(Budget& budget) : edges(budget), layers(budget), ends(budget) {}

  Buffer<Node> edges;
  Buffer<LevelRows> layers;
  Buffer<Tuple<2>> ends;  // pairs of ranks of values; a few may be repeats
  bool is_kept = false;   // if not, its user may overwrite it
};

class PairFinder {
 public:
  // If it `keeps`, pairs that may recur are found only once, as far as a share of the memory holds
  // them. The diagrams must then outlast it.
  PairFinder(const Limits& limits, bool keeps);
  PairFinder(const PairFinder&) = delete;
  ~PairFinder();

  // Good until the next call of either.
  Pairs& find(const Frozen& diagram, const Steps& steps);
  void recycle();
  bool keeps(const Steps& steps) const { return keeps_ && steps.may_recur; }

  Budget budget;  // for the passes that use the pairs too

 private:
  bool keeps_;
  Descent<Frozen, 2> descent_;
  Pairs latest_;
  std::map<const Frozen*, std::map<Steps, Pairs>> kept_;
};

}  // namespace mdd
