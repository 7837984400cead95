// What steps of single variables do to a diagram's value, without a subtraction.
#pragma once

#include "descent.hpp"
#include "passes.hpp"

namespace mdd {

// A step at a node leads from one of its children to another. The walk follows such pairs down to
// pairs of terminals, for all steps at once, so that they share whatever they have in common.
template <class Number>
class PairWalk {
 public:
  explicit PairWalk(Budget& budget) : descent_(budget), ends_(budget), means_(budget) {}

  // Calls report(step, sum) with the mean of weight(terminal before, terminal after), taken over
  // the paths that test the step's variable. Unless `weighs_equals`, weight(t, t) must be zero.
  template <class Weight, class Report>
  void run(const Weighted<Number>& weighted, const Vector<Number>& flow,
           std::span<const Step> steps, bool weighs_equals, const Weight& weight,
           const Report& report) {
    if (steps.empty()) return;
    const Frozen& diagram = weighted.diagram;
    ends_.assign(1, Number{});
    Rule<Weight> rule{diagram.inner_count(), weighs_equals, weight, ends_};
    descend(diagram, steps, rule);

    // A row has two edges or more, so half its start is a place of its own.
    const Node* const edges = descent_.edges.data();
    means_.assign(descent_.edges.size() / 2 + 1, Number{});
    const auto mean = [ends = ends_.data(), means = means_.data()](Node edge) -> const Number& {
      return *(edge >= kNodeLimit ? means + (edge - kNodeLimit) / 2 : ends + edge);
    };
    for (std::size_t i = descent_.layers.size(); i-- > 0;) {
      const auto layer = descent_.layers[i];
      const Number* const p = weighted.probabilities(layer.level);
      const std::uint32_t arity = diagram.rows(layer.level).arity;
      vectorised<Number>([&] {
        for (std::uint32_t row = layer.begin; row < layer.end; row += arity) {
          Number sum{};
          Node edge = 0;
          for (std::uint32_t s = 0; s < arity; ++s) {
            edge = edges[row + s] == kRepeat ? edge : edges[row + s];
            sum += p[s] * mean(edge);
          }
          means_[row / 2] = std::move(sum);
        }
      });
      weighted.budget.tick(layer.end - layer.begin);
    }

    const Node* root = edges;
    for (const Step& step : steps) {
      const Frozen::Rows rows = diagram.rows(step.level);
      Number sum{};
      for (Node node = rows.first; node < rows.end; ++node) sum += flow[node] * mean(*root++);
      report(step, sum);
    }
  }

 private:
  // Its answers are places in `ends`, of which the first holds zero.
  template <class Weight>
  struct Rule {
    Node settle(const Tuple<2>& pair) const {
      return pair[0] == pair[1] && !weighs_equals ? 0 : kNoNode;
    }
    Node combine(const Tuple<2>& pair) {
      ends.push_back(weight(pair[0] - first_terminal, pair[1] - first_terminal));
      return ends.size() - 1;
    }
    Node recall(const Tuple<2>&) const { return kNoNode; }

    Node first_terminal;
    bool weighs_equals;
    const Weight& weight;
    Vector<Number>& ends;
  };

  void descend(const Frozen& diagram, std::span<const Step> steps, auto& rule) {
    std::size_t count = 0;
    for (const Step& step : steps)
      count += diagram.rows(step.level).end - diagram.rows(step.level).first;
    const Step* step = steps.data();
    Frozen::Rows rows = diagram.rows(step->level);
    Node node = rows.first;
    descent_.run(diagram, rule, count, [&](std::size_t) {
      if (node == rows.end) node = (rows = diagram.rows((++step)->level)).first;
      const Node* children = rows.of(node++);
      return Tuple<2>{children[step->from], children[step->to]};
    });
  }

  Descent<2> descent_;
  Vector<Number> ends_;
  Vector<Number> means_;
};

}  // namespace mdd
