// Single passes over a frozen diagram whose variables are independent and random.
#pragma once

#include "frozen.hpp"
#include "numbers.hpp"
#include "parallel.hpp"

namespace mdd {

// A diagram together with the probabilities of its variables' states.
template <class Number>
struct Weighted {
  const Number* probabilities(Level level) const { return states + starts[level]; }

  // Calls visit(node, children, arity) for each node of the level.
  template <class Visit>
  void for_each(Level level, const Visit& visit) const {
    constexpr Node kBetweenTicks = 1 << 14;
    const Frozen::Rows rows = diagram.rows(level);
    for (Node first = rows.first; first < rows.end; first += kBetweenTicks) {
      const Node end = std::min(rows.end, first + kBetweenTicks);
      with_arity(rows.arity, [&](auto arity) {
        vectorised<Number>([=] {
          const Node* children = rows.of(first);
          for (Node node = first; node < end; ++node, children += arity)
            visit(node, children, arity);
        });
      });
      budget.tick(end - first);
    }
  }

  const Frozen& diagram;
  const Number* states;
  const std::size_t* starts;  // for each level, where its variable's states begin
  Budget& budget;
};

// flow[node] becomes the probability of passing the node.
template <class Number>
void flow_down(const Weighted<Number>& weighted, Vector<Number>& flow) {
  flow.assign(weighted.diagram.size(), Number{});
  flow[0] = from_bit<Number>(true);
  for (Level level = 0; level < weighted.diagram.depth(); ++level) {
    const Number* const p = weighted.probabilities(level);
    weighted.for_each(level, [p, to = flow.data()](Node node, const Node* children, auto arity) {
      const Number here = to[node];
      for (std::uint32_t s = 0; s < arity; ++s) to[children[s]] += here * p[s];
    });
  }
}

// Sums over ranges of levels, in a segment tree: a running sum would have to subtract.
template <class Number>
class RangeSums {
 public:
  RangeSums(std::size_t size, Budget& budget) : tree_(2 * size, budget), size_(size) {}

  void add(std::size_t begin, std::size_t end, const Number& amount) {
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

// The mean of weights[terminal] when one variable's state is given, in two parts: through(level,
// state, part) gets that of the paths that test the variable, and past(level, part) the rest.
template <class Number, class Through, class Past>
void condition_up(const Weighted<Number>& weighted, const Vector<Number>& flow,
                  const Number* weights, const Through& through, const Past& past) {
  const Frozen& diagram = weighted.diagram;
  Vector<Number> mean(diagram.size(), weighted.budget);
  std::copy_n(weights, diagram.values().size(), mean.begin() + diagram.inner_count());
  RangeSums<Number> skipping(diagram.depth(), weighted.budget);
  Vector<Number> by_state(weighted.budget), by_target(diagram.depth() + 1, weighted.budget);
  std::vector<Level> targets, last_source(diagram.depth() + 1, kTerminalLevel);
  for (Level level = diagram.depth(); level-- > 0;) {
    const Number* const p = weighted.probabilities(level);
    const Node first_skipping = level + 1 < diagram.depth() ? diagram.rows(level + 1).end : kNoNode;
    by_state.assign(diagram.rows(level).arity, Number{});
    weighted.for_each(level, [&](Node node, const Node* children, auto arity) {
      for (std::uint32_t s = 0; s < arity; ++s) {
        const Number share = p[s] * mean[children[s]];
        mean[node] += share;
        by_state[s] += flow[node] * mean[children[s]];
        if (children[s] < first_skipping) continue;
        const Level target = diagram.level(children[s]);
        if (std::exchange(last_source[target], level) != level) targets.push_back(target);
        by_target[target] += flow[node] * share;
      }
    });
    for (const Level target : targets) {
      skipping.add(level + 1, target, std::exchange(by_target[target], Number{}));
    }
    targets.clear();
    for (std::uint32_t s = 0; s < by_state.size(); ++s) through(level, s, by_state[s]);
  }
  for (Level level = 0; level < diagram.depth(); ++level) past(level, skipping.at(level));
}

// A step of the variable on one level.
struct Step {
  Level level;
  std::uint32_t from;
  std::uint32_t to;
};

// For a monotone diagram whose weight rises by rises[t] from terminal t - 1 to terminal t: how much
// the mean weight falls on each step down by one state. This subtracts, so each result goes to
// report(step, fall) only if its error bound is small; the other steps are returned.
template <class Number, class Report>
std::vector<Step> differences_up(const Weighted<Number>& weighted, const Vector<Number>& flow,
                                 const Number* rises, const Report& report) {
  // The weight is measured from both ends, and the smaller measure is the one that is subtracted.
  struct Sides {
    Number above_lowest, below_highest;
  };
  struct Sum {
    Number fall, magnitude;
  };
  const Frozen& diagram = weighted.diagram;
  Buffer<Sides> means(weighted.budget, diagram.size());
  Sides* const mean = means.data();
  Number running{};
  for (Node t = 0; t < diagram.values().size(); ++t) {
    mean[diagram.inner_count() + t].above_lowest = t == 0 ? running : running += rises[t];
  }
  running = {};
  for (Node t = diagram.values().size(); t-- > 0; running += rises[t]) {
    mean[diagram.inner_count() + t].below_highest = running;
  }

  constexpr double kRounding = 1.2e-16, kTolerance = 2e-10;
  const Number one(1.0);
  Number error(2 * kRounding);  // the most that any mean so far is off by, relatively
  std::vector<Step> cancelled;
  std::vector<Sum> sums;
  for (Level level = diagram.depth(); level-- > 0;) {
    sums.assign(diagram.rows(level).arity, {});
    weighted.for_each(
        level, [mean, sum = sums.data(), passing = flow.data(), p = weighted.probabilities(level)](
                   Node node, const Node* children, auto arity) {
          Sides lower = mean[children[0]];
          Sides here{p[0] * lower.above_lowest, p[0] * lower.below_highest};
          for (std::uint32_t s = 1; s < arity; ++s) {
            const Sides upper = mean[children[s]];
            here.above_lowest += p[s] * upper.above_lowest;
            here.below_highest += p[s] * upper.below_highest;
            const Number &a = upper.above_lowest, &b = lower.below_highest;
            const Number weight = passing[node] * Number(children[s] != children[s - 1]);
            sum[s].fall += weight * if_less(a, b, a - lower.above_lowest, b - upper.below_highest);
            sum[s].magnitude += weight * if_less(a, b, a, b);
            lower = upper;
          }
          mean[node] = here;
        });
    const Number least_share = error * Number(2 / kTolerance);
    for (std::uint32_t s = 1; s < sums.size(); ++s) {
      if (any_less(sums[s].fall, least_share * sums[s].magnitude)) {
        cancelled.push_back({level, s, s - 1});
      } else {
        report(Step{level, s, s - 1}, sums[s].fall);
      }
    }
    // A module's probabilities sum to 1 only roughly, but a path that skips it counts them as 1.
    Number total{};
    for (std::uint32_t s = 0; s < sums.size(); ++s) total += weighted.probabilities(level)[s];
    error += if_less(total, one, one - total, total - one);
    error += Number(sums.size() * kRounding);
  }
  return cancelled;
}

}  // namespace mdd
