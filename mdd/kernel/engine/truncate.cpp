// Shrinking a diagram to a bound on it.
//
// Idea. Replacing a node by the highest terminal can only raise the function, and by the lowest
// only lower it. The nodes to give up are those that move its mean least.
//
// Phases. One pass down and one up give each node's loss; a selection finds the greatest loss that
// must be taken; the diagram is rebuilt without the nodes up to that.
//
// Cost. Linear in the edges.
#include "core/rebuild.hpp"
#include "engine/engine.hpp"
#include "probability/passes.hpp"

namespace mdd {

Handle Engine::truncate(const Handle& diagram, const std::vector<double>& probabilities,
                        std::size_t most_nodes, bool upward) {
  const FrozenPtr frozen = freeze(diagram);
  if (frozen->inner_count() <= most_nodes) return diagram;
  std::vector<std::size_t> offsets{0}, starts;
  for (const Level level : levels_) offsets.push_back(offsets.back() + store_->arity(level));
  require(probabilities.size() == offsets.back(), "each state needs a probability");
  for (Level at = 0; at < frozen->depth(); ++at) starts.push_back(offsets[frozen->variable(at)]);
  const Weighted<double> weighted{*frozen, probabilities.data(), starts.data(), *budget_};
  const ValueRange span{frozen->values().front(), frozen->values().back()};
  const Value extreme = upward ? span.high : span.low;

  // Replacing a node by the extreme moves the mean by its reach times its own mean distance from
  // it.
  Vector<double> loss(*budget_), distance(frozen->size(), *budget_);
  reach_down(weighted, loss);
  std::transform(frozen->values().begin(), frozen->values().end(), &distance[frozen->inner_count()],
                 [&](Value value) { return std::abs(double(value) - double(extreme)); });
  for (Level level = frozen->depth(); level-- > 0;) {
    const double* const p = weighted.probabilities(level);
    weighted.for_each(level, [&](Node node, const Node* children, auto arity) {
      for (std::uint32_t s = 0; s < arity; ++s) distance[node] += p[s] * distance[children[s]];
      loss[node] *= distance[node];
    });
  }
  distance.assign(loss.begin(), loss.begin() + frozen->inner_count());
  std::nth_element(distance.begin(), distance.begin() + most_nodes, distance.end(),
                   std::greater<>{});
  const double greatest_loss = distance[most_nodes];

  return build(span, diagram->bottom, [&] {
    const Node replacement = store_->terminal(extreme);
    return rebuild(*store_, *frozen, frozen->values(), [&](Level level, Buffer<Node>& rows) {
      const Frozen::Rows old = frozen->rows(level);
      for (Node node = old.first; node < old.end; ++node) {
        if (loss[node] > greatest_loss) continue;
        std::fill_n(&rows[std::size_t{node - old.first} * old.arity], old.arity, replacement);
      }
      store_->reduce(levels_[frozen->variable(level)], rows.data(), old.end - old.first);
    });
  });
}

}  // namespace mdd
