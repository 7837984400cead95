// Minimal vectors: those of each stage by Rauzy's recursion, then grafted into one family.
#include "family.hpp"
#include "family_builder.hpp"
#include "pruner.hpp"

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
    std::vector<FrozenPtr> local(cascade_.stage_count());
    for (std::size_t stage = 0; stage < local.size(); ++stage) {
      local[stage] = of_stage(stage, stage + 1 == local.size() ? value : leave_base(stage));
    }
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

  // Its variables are the levels of the stage's diagram.
  FrozenPtr of_stage(std::size_t stage, Value value) {
    const Frozen& diagram = cascade_.diagram(stage);
    FamilyBuilder family(whole_.budget);
    for (Level at = 0; at < diagram.depth(); ++at) family.add_level(at, diagram.rows(at).arity);
    Pruner pruner(family.store, monotone_);
    Buffer<Node> minimal = family.images_of(diagram, value);
    std::vector<Node> row;
    for (Level level = diagram.depth(); level-- > 0;) {
      const Frozen::Rows rows = diagram.rows(level);
      row.resize(rows.arity);
      for (Node node = rows.first; node < rows.end; ++node) {
        const auto child = [&](std::uint32_t d) {
          return minimal[rows.of(node)[state_at(stage, level, d)]];
        };
        for (std::uint32_t d = 0; d < rows.arity; ++d) {
          row[d] = child(d);
          for (std::uint32_t nearer = monotone_ && d > 0 ? d - 1 : 0; nearer < d; ++nearer) {
            row[d] = pruner.without(row[d], child(nearer));
          }
        }
        minimal[node] = family.store.make(level, row.data());
      }
    }
    return family.freeze(minimal[0]);
  }

  // Gives each input a level, with a stage's inputs in the place of its result. Returns the stages
  // that matter, each after those that feed it.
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

  Node expand(std::size_t stage, const Frozen& local) {
    Buffer<Node> images = whole_.images_of(local, 1);
    for (Level level = local.depth(); level-- > 0;) {
      const std::uint32_t signal = cascade_.signal(stage, local.variable(level));
      if (signal < cascade_.input_count()) {
        copy_level(local.rows(level), places_[signal], images);
        continue;
      }
      const Frozen::Rows rows = local.rows(level);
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

  void copy_level(const Frozen::Rows& rows, Level level, Buffer<Node>& images) {
    row_.resize(rows.arity);
    for (Node node = rows.first; node < rows.end; ++node) {
      std::transform(rows.of(node), rows.of(node + 1), row_.begin(),
                     [&](Node n) { return images[n]; });
      images[node] = whole_.store.make(level, row_.data());
    }
  }

  // Each vector of `inner` joined to each of `rest`, which lies wholly below it.
  Node continue_with(const Frozen& inner, Node rest) {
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
    for (; upper != kZero; upper = store.children(upper)[0]) chain_.push_back(upper);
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
