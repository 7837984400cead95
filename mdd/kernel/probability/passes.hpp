// Single passes over a frozen diagram whose variables are independent and random.
//
// Idea. A random state picks one path. Two numbers at a node tell all about the paths through it:
//   reach[node]  the probability that the path passes the node; it depends on the levels above
//   mean[node]   the expected weight of the terminal from there; it depends on the rest
// So a question about one variable is a sum of reach times mean over that variable's level, and two
// passes answer it for all variables at once.
//
// Passes.
//   reach_down      reach. At the terminals it is the distribution of the value.
//   condition_up    mean, and with it the expected weight given each state of each variable.
//   differences_up  mean, and with it the differences between neighbouring states: the Birnbaum
//                   importances. It alone subtracts, so it checks what has cancelled.
//
// Cost. Each is linear in the edges. condition_up adds a logarithm for each pair of levels that an
// edge joins across others.
//
// Source. For binary diagrams: Dutuit and Rauzy, "Efficient algorithms to assess component and gate
// importance in fault tree analysis", 2001.
#pragma once

#include "core/frozen.hpp"
#include "probability/numbers.hpp"

namespace mdd {

// A diagram together with the probabilities of its variables' states.
template <Semiring Number>
struct Weighted {
  const Number* probabilities(Level level) const { return states + starts[level]; }

  // Calls visit(node, children, arity) for each node of the level.
  template <class Visit>
  void for_each(Level level, const Visit& visit) const {
    constexpr Node kBetweenTicks = 1 << 14;
    const Frozen::Rows rows = diagram.rows(level);
    for (Node first = rows.first; first < rows.end; first += kBetweenTicks) {
      const Node end = std::min(rows.end, first + kBetweenTicks);
      tuned<Number>(rows.arity, [&](auto arity) {
        const Visit own = visit;  // which no write to a number can then change
        const Node* children = rows.of(first);
        for (Node node = first, last = end; node < last; ++node, children += arity)
          own(node, children, arity);
      });
      budget.tick(end - first);
    }
  }

  const Frozen& diagram;
  const Number* states;
  const std::size_t* starts;  // for each level, where its variable's states begin
  Budget& budget;
};

// reach[node] becomes the probability of passing the node.
template <Semiring Number>
void reach_down(const Weighted<Number>& weighted, Vector<Number>& reach) {
  reach.assign(weighted.diagram.size(), Number{});
  reach[0] = from_bit<Number>(true);
  for (Level level = 0; level < weighted.diagram.depth(); ++level) {
    const Number* const p = weighted.probabilities(level);
    weighted.for_each(level, [p, to = reach.data()](Node node, const Node* children, auto arity) {
      const Number here = to[node];
      for (std::uint32_t s = 0; s < arity; ++s) to[children[s]] += here * p[s];
    });
  }
}

// Sums over ranges of levels, in a segment tree: a running sum would have to subtract.
template <Semiring Number>
class RangeSums {
 public:
  RangeSums(std::size_t size, Budget& budget) : tree_(2 * size, budget), size_(size) {}

  void add(std::size_t begin, std::size_t end, const Number& amount) {
    assert(begin <= end && end <= size_);
    for (begin += size_, end += size_; begin < end; begin /= 2, end /= 2) {
      if (begin % 2) tree_[begin++] += amount;
      if (end % 2) tree_[--end] += amount;
    }
  }
  Number at(std::size_t index) const {
    Number sum{};
    for (index += size_; index > 0; index /= 2) sum += tree_[index];
    return sum;
  }

 private:
  Vector<Number> tree_;
  std::size_t size_;
};

// The mean of weights[terminal] when one variable's state is given, in two parts. That of the paths
// that test the variable goes to `through`, if any, which is laid out like the states. That of the
// rest is returned, by level.
template <Semiring Number>
Vector<Number> condition_up(const Weighted<Number>& weighted, const Vector<Number>& reach,
                            const Number* weights, Number* through = nullptr) {
  const Frozen& diagram = weighted.diagram;
  assert(reach.size() == diagram.size());
  Vector<Number> mean(diagram.size(), weighted.budget);
  std::copy_n(weights, diagram.values().size(), mean.begin() + diagram.inner_count());
  RangeSums<Number> skipping(diagram.depth(), weighted.budget);
  // For the level at hand: the parts by state; and those of its long edges, by the level that they
  // end on. `targets` lists such levels, each once.
  Vector<Number> by_state(weighted.budget), by_target(diagram.depth() + 1, weighted.budget);
  std::vector<Level> targets, last_source(diagram.depth() + 1, kTerminalLevel);
  for (Level level = diagram.depth(); level-- > 0;) {
    const Number* const p = weighted.probabilities(level);
    // Phase 1: the level's means, and the parts of the paths through it.
    const Node first_skipping = level + 1 < diagram.depth() ? diagram.rows(level + 1).end : kNoNode;
    by_state.assign(diagram.rows(level).arity, Number{});
    weighted.for_each(level, [&](Node node, const Node* children, auto arity) {
      for (std::uint32_t s = 0; s < arity; ++s) {
        const Number share = p[s] * mean[children[s]];
        mean[node] += share;
        by_state[s] += reach[node] * mean[children[s]];
        if (children[s] < first_skipping) continue;
        const Level target = diagram.level(children[s]);
        if (std::exchange(last_source[target], level) != level) targets.push_back(target);
        by_target[target] += reach[node] * share;
      }
    });
    // Phase 2: a long edge's part goes to every level that it skips.
    for (const Level target : targets) {
      skipping.add(level + 1, target, std::exchange(by_target[target], Number{}));
    }
    targets.clear();
    if (through) std::ranges::move(by_state, through + weighted.starts[level]);
  }
  // Phase 3: all long edges are known, and so the part that goes past each level.
  Vector<Number> past(diagram.depth(), weighted.budget);
  for (Level level = 0; level < diagram.depth(); ++level) past[level] = skipping.at(level);
  return past;
}

// A step of the variable on one level.
struct StateChange {
  auto operator<=>(const StateChange&) const = default;

  Level level;
  std::uint32_t from;
  std::uint32_t to;
};

// A node's mean weight, measured from both ends. Near 1, two means agree in their leading digits
// while their distances from 1 do not; so the smaller measure is the one that is subtracted.
template <FloatingPoint Number>
struct TwoSidedMean {
  Number above_lowest, below_highest;
};

// A sum of differences, and the sum of the numbers that they were taken from.
template <FloatingPoint Number>
struct Difference {
  Number fall, magnitude;
};

// Phase 1 of differences_up: the terminals' means, as running sums of the rises from either end.
template <FloatingPoint Number>
void weigh_terminals(std::span<const Number> rises, TwoSidedMean<Number>* mean) {
  Number running{};
  for (std::size_t t = 0; t < rises.size(); ++t) {
    mean[t].above_lowest = t == 0 ? running : running += rises[t];
  }
  running = {};
  for (std::size_t t = rises.size(); t-- > 0; running += rises[t]) mean[t].below_highest = running;
}

// Phase 2: one level's means, and in sum[s] its nodes' differences between states s and s - 1.
template <FloatingPoint Number>
void subtract_level(const Weighted<Number>& weighted, Level level, const Number* reach,
                    TwoSidedMean<Number>* mean, Difference<Number>* sum) {
  const Number* const p = weighted.probabilities(level);
  weighted.for_each(level, [=](Node node, const Node* children, auto arity) {
    TwoSidedMean<Number> lower = mean[children[0]];
    TwoSidedMean<Number> here{p[0] * lower.above_lowest, p[0] * lower.below_highest};
    for (std::uint32_t s = 1; s < arity; ++s) {
      const TwoSidedMean<Number> upper = mean[children[s]];
      here.above_lowest += p[s] * upper.above_lowest;
      here.below_highest += p[s] * upper.below_highest;
      const Number &a = upper.above_lowest, &b = lower.below_highest;
      // Equal children differ by exactly 0, and must not add to the error bound.
      const Number weight = reach[node] * Number(children[s] != children[s - 1]);
      sum[s].fall += weight * if_less(a, b, a - lower.above_lowest, b - upper.below_highest);
      sum[s].magnitude += weight * if_less(a, b, a, b);
      lower = upper;
    }
    mean[node] = here;
  });
}

// For a monotone diagram whose weight rises by rises[t] from terminal t - 1 to terminal t: how much
// the mean weight falls on each step down by one state. Each result goes to report(step, fall) only
// if its error bound is small; the other steps are returned, for the pair walk.
template <FloatingPoint Number, class Report>
std::vector<StateChange> differences_up(const Weighted<Number>& weighted,
                                        const Vector<Number>& reach, const Number* rises,
                                        const Report& report) {
  const Frozen& diagram = weighted.diagram;
  assert(reach.size() == diagram.size());
  Buffer<TwoSidedMean<Number>> mean(weighted.budget, diagram.size());
  weigh_terminals<Number>({rises, diagram.values().size()}, &mean[diagram.inner_count()]);

  constexpr double kRounding = 1.2e-16, kTolerance = 2e-10;
  const Number one(1.0);
  Number error(2 * kRounding);  // the most that any mean so far is off by, relatively
  std::vector<StateChange> cancelled;
  std::vector<Difference<Number>> sums;
  for (Level level = diagram.depth(); level-- > 0;) {
    sums.assign(diagram.rows(level).arity, {});
    subtract_level(weighted, level, reach.data(), mean.data(), sums.data());

    // Phase 3: a fall is off by up to twice the error times its magnitude. Keep it if that is
    // little.
    const Number least_share = error * Number(2 / kTolerance);
    for (std::uint32_t s = 1; s < sums.size(); ++s) {
      if (any_less(sums[s].fall, least_share * sums[s].magnitude)) {
        cancelled.push_back({level, s, s - 1});
      } else {
        report(StateChange{level, s, s - 1}, sums[s].fall);
      }
    }

    // Phase 4: add this level's share to the error. A module's probabilities sum to 1 only roughly,
    // but a path that skips it counts them as 1.
    Number total{};
    for (std::uint32_t s = 0; s < sums.size(); ++s) total += weighted.probabilities(level)[s];
    error += if_less(total, one, one - total, total - one);
    error += Number(sums.size() * kRounding);
  }
  return cancelled;
}

}  // namespace mdd
