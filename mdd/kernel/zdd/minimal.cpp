// The minimal vectors of a cascade.
//
// Idea. A vector whose top variable is at distance d is minimal if its rest is minimal for child d,
// and lies at or beyond no minimal vector of a nearer child. In a monotone function it is enough
// that the rest is not itself minimal for child d - 1.
//
// Phases.
//   1. For each stage, from the bottom level up: prune each child's family by the nearer ones.
//   2. Lay out one order of all inputs, with each stage's inputs in the place of its result.
//   3. Substitute each stage's family for its result, in the family of the stage that it feeds.
//
// Cost. A pruning for each edge (pruner.hpp), unless it is proved idle (implication_chain.hpp).
// Phase 3 copies a stage's family once for each node that tests its result. The budget is charged a
// step for each node that is read or copied, and for each frame of a pruning.
//
// Source. For sets: Rauzy, "New algorithms for fault trees analysis", Reliability Engineering and
// System Safety 40(3), 1993.
#include <map>

#include "zdd/family.hpp"
#include "zdd/family_builder.hpp"
#include "zdd/implication_chain.hpp"
#include "zdd/pruner.hpp"

namespace mdd {
namespace {

class MinimalVectors {
 public:
  MinimalVectors(const Cascade& cascade, bool from_top, bool monotone, const Limits& limits)
      : cascade_(cascade),
        monotone_(monotone),
        whole_(std::make_shared<Budget>(limits)),
        reversed_(cascade.output() + 1, from_top),
        places_(cascade.output() + 1, kNoNode) {}

  FrozenPtr find(Value value) {
    std::vector<FrozenPtr> local = of_stages(value);
    for (const std::size_t stage : lay_out(local)) {
      places_[cascade_.result_of(stage)] = expand(stage, *std::exchange(local[stage], nullptr));
    }
    return whole_.freeze(places_.back());
  }

 private:
  std::uint32_t state_at(std::size_t stage, Level level, std::uint32_t distance) const {
    const std::uint32_t signal = cascade_.signal(stage, level);
    return reversed_[signal] ? cascade_.arity(signal) - 1 - distance : distance;
  }

  // An inner stage's base is its value at the base vector. Returns its other value.
  Value leave_base(std::size_t stage) {
    const Frozen& diagram = cascade_.diagram(stage);
    require(diagram.values().size() <= 2, "an inner stage has more than two values");
    const bool is_high = diagram.follow([&](Level level) { return state_at(stage, level, 0); });
    reversed_[cascade_.result_of(stage)] = is_high;
    return is_high ? diagram.values().front() : diagram.values().back();
  }

  // Phase 1. Stages of one shape share their diagram, and with the same bases their family too.
  std::vector<FrozenPtr> of_stages(Value value) {
    std::vector<FrozenPtr> local;
    std::map<std::pair<const Frozen*, std::vector<bool>>, FrozenPtr> known;
    for (std::size_t stage = 0; stage + 1 < cascade_.stage_count(); ++stage) {
      std::vector<bool> bases;
      for (Level level = 0; level < cascade_.diagram(stage).depth(); ++level) {
        bases.push_back(reversed_[cascade_.signal(stage, level)]);
      }
      const Value away = leave_base(stage);
      FrozenPtr& family = known[{&cascade_.diagram(stage), std::move(bases)}];
      if (!family) family = of_stage(stage, away);
      local.push_back(family);
    }
    local.push_back(of_stage(local.size(), value));
    return local;
  }

  // The family's variables are the levels of the stage's diagram.
  FrozenPtr of_stage(std::size_t stage, Value value) {
    const Frozen& diagram = cascade_.diagram(stage);
    FamilyBuilder family(whole_.budget);
    for (Level at = 0; at < diagram.depth(); ++at) family.add_level(at, diagram.rows(at).arity);
    Pruner pruner(family.store, monotone_);
    Buffer<Node> minimal = family.images_of(diagram, value);
    ImplicationChain chain(diagram, value, monotone_, *whole_.budget);
    for (Level level = diagram.depth(); level-- > 0;) {
      const Frozen::Rows rows = diagram.rows(level);
      whole_.budget->charge(rows.end - rows.first);
      family.make_level(level, rows, minimal, [&](const Node* children, std::uint32_t d) {
        const Node child = children[state_at(stage, level, d)];
        Node kept = minimal[child];
        for (std::uint32_t nearer = monotone_ && d > 0 ? d - 1 : 0; nearer < d; ++nearer) {
          const Node other = children[state_at(stage, level, nearer)];
          if (!chain.accepts_no_minimal_vector_of(other, child))
            kept = pruner.without(kept, minimal[other]);
        }
        return kept;
      });
      chain.add_level(rows);
    }
    return family.freeze(minimal[0]);
  }

  // Phase 2. Gives each input a level, with a stage's inputs in the place of its result. Returns
  // the stages that matter, each after those that feed it.
  std::vector<std::size_t> lay_out(const std::vector<FrozenPtr>& local) {
    std::vector<std::size_t> stages;
    for (std::vector<std::uint32_t> stack{cascade_.output()}; !stack.empty();) {
      const std::uint32_t signal = stack.back();
      stack.pop_back();
      if (signal < cascade_.input_count()) {
        places_[signal] = whole_.add_level(signal, cascade_.arity(signal));
        continue;
      }
      const std::size_t stage = stages.emplace_back(signal - cascade_.input_count());
      for (Level level = local[stage]->depth(); level-- > 0;) {
        stack.push_back(cascade_.signal(stage, local[stage]->variable(level)));
      }
    }
    std::reverse(stages.begin(), stages.end());
    return stages;
  }

  // Phase 3.
  Node expand(std::size_t stage, const Frozen& local) {
    whole_.budget->charge(local.inner_count());
    Buffer<Node> images = whole_.images_of(local, 1);
    for (Level level = local.depth(); level-- > 0;) {
      const std::uint32_t signal = cascade_.signal(stage, local.variable(level));
      if (signal < cascade_.input_count()) {
        copy_level(local.rows(level), places_[signal], images);
        continue;
      }
      const Frozen::Rows rows = local.rows(level);
      assert(rows.arity == 2);
      if (is_one_node(places_[signal])) {
        substitute_node(places_[signal], rows, images);
        continue;
      }
      FrozenPtr inner;
      for (Node node = rows.first; node < rows.end; ++node) {
        Node family = places_[signal];
        if (const Node rest = images[rows.of(node)[1]]; rest != kOne) {
          if (!inner) inner = whole_.freeze(family);
          family = continue_with(*inner, rest);
        }
        images[node] = unite(family, images[rows.of(node)[0]]);
      }
    }
    return images[0];
  }

  bool is_one_node(Node family) const {
    const Store& store = whole_.store;
    if (store.is_terminal(family)) return false;
    const std::span row(store.children(family), store.arity(store.level(family)));
    return row[0] == kZero && std::ranges::max(row) == kOne;
  }

  // Such a family, as of a component's performance, only renames the edges of a level.
  void substitute_node(Node family, const Frozen::Rows& rows, Buffer<Node>& images) {
    const Level level = whole_.store.level(family);
    const Node* const accepted = whole_.store.children(family);
    whole_.make_level(level, rows, images, [&](const Node* children, std::uint32_t d) {
      return d == 0 ? images[children[0]] : accepted[d] == kOne ? images[children[1]] : kZero;
    });
  }

  void copy_level(const Frozen::Rows& rows, Level level, Buffer<Node>& images) {
    whole_.make_level(level, rows, images,
                      [&](const Node* children, std::uint32_t d) { return images[children[d]]; });
  }

  // Each vector of `inner` joined to each of `rest`, which lies wholly below it.
  Node continue_with(const Frozen& inner, Node rest) {
    whole_.budget->charge(inner.inner_count());
    Buffer<Node> images = whole_.images_of(inner, 1, rest);
    for (Level level = inner.depth(); level-- > 0;) {
      copy_level(inner.rows(level), places_[inner.variable(level)], images);
    }
    return images[0];
  }

  // `lower` lies wholly below the variables of which each vector of `upper` names at least one, so
  // it hangs at the end of upper's chain of 0-edges.
  Node unite(Node upper, Node lower) {
    if (lower == kZero) return upper;
    Store& store = whole_.store;
    chain_.clear();
    for (; upper != kZero; upper = store.children(upper)[0]) {
      assert(upper != kOne && "no vector of `upper` is the base");
      chain_.push_back(upper);
    }
    for (; !chain_.empty(); chain_.pop_back()) {
      const Level level = store.level(chain_.back());
      row_.assign(store.children(chain_.back()),
                  store.children(chain_.back()) + store.arity(level));
      row_[0] = lower;
      lower = store.make(level, row_.data());
    }
    return lower;
  }

  const Cascade& cascade_;
  bool monotone_;
  FamilyBuilder whole_;
  std::vector<bool> reversed_;  // by signal: whether its base is its last state
  std::vector<Node> places_;    // by signal: an input's level, or a result's family, in whole_
  std::vector<Node> row_;
  std::vector<Node> chain_;
};

}  // namespace

FrozenPtr minimal_vectors(const Cascade& cascade, Value value, bool from_top, bool monotone,
                          const Limits& limits) {
  return MinimalVectors(cascade, from_top, monotone, limits).find(value);
}

}  // namespace mdd
