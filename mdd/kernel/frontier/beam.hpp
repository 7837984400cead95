// Keeping only the heaviest nodes of each level of a diagram that is built from the top down.
//
// Idea. A node's weight is the probability of reaching it. Where links seldom fail, nearly all of
// it lies on few configurations, however many there are. The edges to the others go to a terminal
// that stands for any value, so the diagram is right wherever it tells a value at all.
//
// Cost. Linear in the edges.
#pragma once

#include <span>

#include "support/buffer.hpp"

namespace mdd::frontier {

// The terminal for the nodes that were given up.
inline constexpr Value kUnknown = -1;

struct Beam {
  std::size_t width;
  std::vector<std::vector<double>> probabilities;  // for each step and state
};

class Weights {
 public:
  Weights(const Beam& beam, Budget& budget)
      : beam_(beam), above_(budget, 1, 1.0), below_(budget), ranked_(budget), places_(budget) {
    require(beam.width > 0, "a beam must hold a node");
  }

  // Weighs the `count` nodes from `first` on, given the children of the level above them. Returns
  // each one's place among those that stay, or kNoNode.
  std::span<const Node> select(Level at, std::span<const Node> children, Node first, Node count) {
    weigh(at, children, first, count);
    const double least = least_kept();
    std::size_t ties =
        beam_.width - std::ranges::count_if(below_, [&](double weight) { return weight > least; });
    above_.clear();
    places_.assign(count, kNoNode);
    for (Node node = 0; node < count; ++node) {
      if (below_[node] < least || (below_[node] == least && ties == 0)) continue;
      ties -= below_[node] == least;
      places_[node] = above_.size();
      above_.push_back(below_[node]);
    }
    assert(above_.size() == std::min<std::size_t>(count, beam_.width));
    return {places_.data(), places_.size()};
  }

 private:
  void weigh(Level at, std::span<const Node> children, Node first, Node count) {
    const std::vector<double>& states = beam_.probabilities.at(at);
    require(children.size() == above_.size() * states.size() &&
                std::ranges::all_of(states, [](double p) { return 0 <= p && p <= 2; }),
            "each state needs a probability");
    below_.assign(count, 0.0);
    const Node* child = children.data();
    for (const double weight : above_) {
      for (const double probability : states) {
        if (const Node node = *child++ - first; node < count) below_[node] += weight * probability;
      }
    }
  }

  double least_kept() {
    if (below_.size() <= beam_.width) return 0;
    ranked_.resize(below_.size());
    std::ranges::copy(below_, ranked_.begin());
    double* const last = ranked_.begin() + beam_.width - 1;
    std::ranges::nth_element(ranked_, last, std::greater<>{});
    return *last;
  }

  const Beam& beam_;
  Buffer<double> above_;
  Buffer<double> below_;
  Buffer<double> ranked_;
  Buffer<Node> places_;
};

}  // namespace mdd::frontier
