#include "engine/pivotal.hpp"

#include "apply/rules.hpp"

namespace mdd {
namespace {

// How many nodes may be made beyond the live ones, each with its entries in the computed table.
std::size_t room_for_garbage(const Limits& limits) {
  return std::min<std::size_t>(1 << 20, limits.bytes / 512);
}

// Whether the first of a pair, which is nowhere below the second, is above it at or above a state.
struct ClosedDifference {
  static constexpr std::size_t kOperands = 2;
  static constexpr std::uint32_t tag = 0;

  Node terminal_case(const Tuple<2>& pair) const { return pair[0] == pair[1] ? kZero : kNoNode; }
  Node combine(const Tuple<2>& terminals) const {
    require(terminals[0] > terminals[1], "the diagram is not monotone");
    return kOne;
  }
};

}  // namespace

PivotalClosures::PivotalClosures(FrozenPtr diagram, const Limits& limits)
    : diagram_(std::move(diagram)),
      budget_(std::make_shared<Budget>(limits)),
      store_(*budget_),
      applier_(store_, Applier::Caching::kThroughout),
      of_pairs_(*budget_),
      closures_(*budget_, diagram_->size()),
      rows_(*budget_) {
  require(diagram_->values().size() == 2, "the diagram must have two values");
  for (Level level = 0; level < diagram_->depth(); ++level) {
    store_.add_level(diagram_->rows(level).arity);
    variables_.push_back(diagram_->variable(level));
  }
  close_pairs();
  collect_at_ = store_.size() + room_for_garbage(limits);
}

// Phase 1.
void PivotalClosures::close_pairs() {
  const std::span<const Node> children = diagram_->children();
  Descent<Frozen, 2> descent(*budget_);
  Level at = 0;
  descent.run(*diagram_, ClosedDifference{}, children.size(), [&](std::size_t edge) {
    at += &children[edge] == diagram_->rows(at + 1).children;
    const Frozen::Rows rows = diagram_->rows(at);
    const bool is_lowest = (&children[edge] - rows.children) % rows.arity == 0;
    return Tuple<2>{children[edge], children[is_lowest ? edge : edge - 1]};
  });
  Node* const edges = descent.edges.data();
  const auto follow_links = [&](std::size_t begin, std::size_t end) {
    for (Node* edge = edges + begin; edge != edges + end; ++edge) {
      if (*edge >= kNodeLimit) *edge = *edge == kRepeat ? edge[-1] : edges[*edge - kNodeLimit];
    }
  };
  for (std::size_t i = descent.layers.size(); i-- > 0;) {
    const auto [level, begin, end] = descent.layers[i];
    follow_links(begin, end);
    close_rows(level, edges + begin, (end - begin) / store_.arity(level));
  }
  follow_links(0, children.size());
  assert(edges[0] == kZero && "state 0 has no step");
  of_pairs_ = std::move(descent.edges);
  of_pairs_.shrink_to(children.size());
}

// Phase 2.
FrozenPtr PivotalClosures::of_step(Level level, std::uint32_t state) {
  require(level < diagram_->depth() && 0 < state && state < store_.arity(level), "no such step");
  if (store_.size() >= collect_at_) {
    applier_.reset();
    store_.collect({of_pairs_.data(), of_pairs_.size()});
    collect_at_ = 2 * store_.size() + room_for_garbage(budget_->limits);
  }
  const Frozen::Rows own = diagram_->rows(level);
  for (Node node = own.first; node < own.end; ++node) {
    closures_[node] = of_pairs_[own.of(node) + state - diagram_->children().data()];
  }
  while (level-- > 0) {
    const Frozen::Rows above = diagram_->rows(level);
    const std::size_t count = above.end - above.first;
    rows_.resize(count * above.arity);
    // On a path that skips the step's level, it is not pivotal.
    std::transform(above.children, above.of(above.end), rows_.begin(),
                   [&](Node child) { return child < own.end ? closures_[child] : kZero; });
    close_rows(level, rows_.data(), count);
    for (std::size_t i = 0; i < count; ++i) closures_[above.first + i] = rows_[i * above.arity];
  }
  return std::make_shared<const Frozen>(budget_, store_, closures_[0], variables_);
}

void PivotalClosures::close_rows(Level level, Node* rows, std::size_t count) {
  const Extremum unite{{store_, std::uint32_t(Operation::kMaximum), {{0, 1}, {0, 1}}}};
  const std::size_t arity = store_.arity(level);
  budget_->charge(count);
  for (std::size_t state = arity - 1; state-- > 0;) {
    Node* const column = rows + state;
    applier_.apply_each(
        unite, count,
        [&](std::size_t i) { return Tuple<2>{column[i * arity], column[i * arity + 1]}; },
        [&](std::size_t i, Node both) { column[i * arity] = both; });
  }
  assert(std::all_of(rows, rows + count * arity, [](Node part) { return part < kNodeLimit; }));
  store_.reduce(level, rows, count);
}

}  // namespace mdd
