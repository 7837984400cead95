// What steps of single variables do to a diagram's value, without a subtraction.
//
// Idea. A step at a node leads from one of its children to another. Below, both see the same random
// state, so the pair moves down together to a pair of terminals: the values before and after. Steps
// are walked together, and share whatever pairs they have in common.
//
// Phases.
//   1. Descend from the pair of each step at each node (pair_finder.hpp).
//   2. From the bottom up, give each pair the mean weight of the terminal pairs that it leads to.
//   3. For each step, add up its nodes' reach times their pairs' means.
//
// Cost. Linear in the pairs that are met: at most the square of the diagram's size.
//
// Source. It is the product of two diagrams, as in the apply (apply.hpp), with means for nodes.
#pragma once

#include <cstring>

#include "probability/pair_finder.hpp"
#include "support/threads.hpp"

namespace mdd {

template <Semiring Number>
class PairWalk {
 public:
  explicit PairWalk(PairFinder& finder)
      : finder_(finder), ends_(finder.budget), means_(finder.budget), spare_rows_(finder.budget) {}

  // Calls report(step, sum) with the mean of weight(terminal before, terminal after), taken over
  // the paths that test the step's variable. Unless `with_equals`, weight(t, t) must be zero.
  // Both may be called from several threads, `report` for different steps.
  void run(const Weighted<Number>& weighted, const Vector<Number>& reach, Steps steps,
           const auto& weight, const auto& report) {
    if (steps.list.empty()) return;
    const std::vector<Steps> groups = in_groups(weighted.diagram, std::move(steps));
    if constexpr (std::is_same_v<Number, double>) {
      if (walk_on_threads(weighted, reach, groups, weight, report)) return;
    }
    for (const Steps& group : groups) walk(weighted, reach, group, weight, report);
    spare_rows_.recycle();
    finder_.recycle();
  }

 private:
  // False if there is nothing to share out, or no memory for several groups at once.
  bool walk_on_threads(const Weighted<Number>& weighted, const Vector<Number>& reach,
                       std::span<const Steps> groups, const auto& weight, const auto& report) {
    Limits left = finder_.budget.limits;
    if (groups.size() == 1 || left.threads == 1 || finder_.keeps(groups[0])) return false;
    left.bytes -= std::min(left.bytes, finder_.budget.bytes());
    try {
      on_threads(left, groups.size(), [&](const Limits& share, Tasks& tasks) {
        PairFinder finder(share, false);
        PairWalk own(finder);
        const Weighted<Number> here{weighted.diagram, weighted.states, weighted.starts,
                                    finder.budget};
        while (const auto group = tasks.take())
          own.walk(here, reach, groups[*group], weight, report);
      });
    } catch (const OutOfMemory&) {
      return false;
    }
    return true;
  }

  void walk(const Weighted<Number>& weighted, const Vector<Number>& reach, const Steps& steps,
            const auto& weight, const auto& report) {
    Pairs& pairs = finder_.find(weighted.diagram, steps);
    ends_.assign(1, Number{});
    for (const auto [before, after] : pairs.ends) ends_.push_back(weight(before, after));

    make_room_for_means(pairs);
    for (std::size_t i = pairs.layers.size(); i-- > 0;)
      average(weighted, pairs.edges.data(), pairs.layers[i]);

    // Phase 3.
    const Node* root = pairs.edges.data();
    for (const StateChange& step : steps.list) {
      const Frozen::Rows rows = weighted.diagram.rows(step.level);
      Number sum{};
      for (Node node = rows.first; node < rows.end; ++node) sum += reach[node] * mean(*root++);
      report(step, sum);
    }
  }

  // A row has two edges or more, and is read once. So a small number takes the place of its row,
  // and for any other, half the row's start is a place of its own in `means_`.
  static constexpr bool kMeansFitRows =
      std::is_trivially_copyable_v<Number> && sizeof(Number) <= 2 * sizeof(Node);

  void make_room_for_means(Pairs& pairs) {
    if constexpr (kMeansFitRows) {
      if (pairs.is_kept) spare_rows_.resize(pairs.edges.size());
      rows_ = (pairs.is_kept ? spare_rows_ : pairs.edges).data();
    } else {
      means_.assign(pairs.edges.size() / 2 + 1, Number{});
    }
  }

  // Without a branch, since which edges are links is unpredictable.
  MDD_ALWAYS_INLINE const void* place_of(Node edge) const {
    const void* places[2] = {ends_.data() + (edge & -Node(edge < kNodeLimit))};
    const Node row = (edge - kNodeLimit) & -Node(edge >= kNodeLimit);
    if constexpr (kMeansFitRows) {
      places[1] = rows_ + row;
    } else {
      places[1] = means_.data() + row / 2;
    }
    return places[edge >= kNodeLimit];
  }

  MDD_ALWAYS_INLINE decltype(auto) mean(Node edge) const {
    if constexpr (kMeansFitRows) {
      Number number;
      std::memcpy(static_cast<void*>(&number), place_of(edge), sizeof number);
      return number;
    } else {
      return *static_cast<const Number*>(place_of(edge));
    }
  }

  // Phase 2, for one level.
  void average(const Weighted<Number>& weighted, const Node* edges, LevelRows layer) {
    const Number* const p = weighted.probabilities(layer.level);
    tuned<Number>(weighted.diagram.rows(layer.level).arity, [&](auto arity) {
      assert(arity >= 2);
      for (std::uint32_t row = layer.begin; row < layer.end; row += arity) {
        Number sum{};
        Node edge = 0;
        const Node* const later = edges + std::min<Node>(row + kAhead * arity, layer.end - arity);
        for (std::uint32_t s = 0; s < arity; ++s) {
          platform::prefetch(place_of(later[s] == kRepeat ? 0 : later[s]));
          const Node here = edges[row + s], if_repeat = -Node(arity > 2 && here == kRepeat);
          edge = (edge & if_repeat) | (here & ~if_repeat);
          sum += p[s] * mean(edge);
        }
        if constexpr (kMeansFitRows) {
          std::memcpy(rows_ + row, &sum, sizeof sum);
        } else {
          means_[row / 2] = std::move(sum);
        }
      }
    });
    weighted.budget.tick(layer.end - layer.begin);
  }

  PairFinder& finder_;
  Vector<Number> ends_;  // by answer
  Vector<Number> means_;
  Buffer<Node> spare_rows_;  // in place of those that are kept
  Node* rows_ = nullptr;     // where small means go
};

}  // namespace mdd
