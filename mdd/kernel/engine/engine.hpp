// A store with named variables, handles that keep diagrams alive, and garbage collection.
#pragma once

#include "apply/apply.hpp"
#include "apply/rules.hpp"
#include "core/frozen.hpp"

namespace mdd {

class Engine;

// The engine keeps a share of every root, and drops those that nobody else holds. So a handle can
// die on any thread, at any time, without a lock.
struct Root {
  const Engine* owner;
  Node node;
  ValueRange span;
  // Free, rough measures of its shape, which only guide the order of a fold.
  Level bottom;          // the lowest level of anything that went into it
  std::uint64_t effort;  // the steps that went into it
};
using Handle = std::shared_ptr<Root>;

struct Statistics {
  std::size_t nodes, bytes, peak_bytes;
  std::uint64_t steps, cache_lookups, cache_hits, collections;
};

// Not for two threads at once. After any exception it is as good as before.
class Engine {
 public:
  explicit Engine(const Limits& limits);
  Engine(const Engine&) = delete;

  Budget& budget() { return *budget_; }
  void set_limits(const Limits& limits) { budget_->limits = limits; }

  // Adds a variable below all others, and returns the diagram of its state.
  Handle declare(std::uint32_t arity);
  // The same for all the variables of an empty engine, with `order` listing them from the top.
  std::vector<Handle> declare_all(const std::vector<std::uint32_t>& arities,
                                  const std::vector<Variable>& order);
  Handle constant(Value value);
  Handle apply(Operation operation, const Handle& left, const Handle& right);
  // For an operation whose operands may be taken in any order. It gives one diagram; or, if the
  // steps ran out, what remains to be folded.
  std::vector<Handle> fold(Operation operation, std::vector<Handle> operands);
  Handle look_up(const std::shared_ptr<const Table>& table, const Handle& left,
                 const Handle& right);
  Handle choose(const Handle& condition, const Handle& then, const Handle& otherwise);
  Handle restrict(const Handle& diagram,
                  const std::vector<std::pair<Variable, std::uint32_t>>& states);
  // The frozen diagram with inputs[v] as the state of its variable v, and these values for its
  // terminals.
  Handle substitute(const Frozen& frozen, const std::vector<Handle>& inputs,
                    const std::vector<Value>& values);
  // In each state, the minimum or maximum over all states at or below it, or at or above it.
  Handle closure(const Handle& diagram, Operation extremum, bool from_below);

  // A diagram of at most so many nodes that is nowhere below this one, or nowhere above it, and
  // whose mean is near. The probabilities are listed variable by variable.
  Handle truncate(const Handle& diagram, const std::vector<double>& probabilities,
                  std::size_t most_nodes, bool upward);

  FrozenPtr freeze(const Handle& diagram);
  bool same(const Handle& left, const Handle& right) const { return node(left) == node(right); }
  Level top_level(const Handle& diagram) const { return store_->level(node(diagram)); }

  const std::vector<Variable>& order() const { return variables_; }
  // Moves each variable to the level where the live diagrams are smallest.
  void sift();
  void collect();
  void check() { store_->check(); }
  Statistics statistics() const;
  std::vector<std::size_t> level_sizes() const;

 private:
  Node node(const Handle& handle) const {
    require(handle && handle->owner == this, "the diagrams belong to different managers");
    return handle->node;
  }

  // Runs `work`, and tries once more if freeing garbage could make room.
  template <class Work>
  auto with_room(const Work& work) {
    for (bool retried = false;; retried = true) {
      const std::size_t bytes_before = budget_->bytes();
      try {
        return work();
      } catch (const OutOfMemory&) {
        collect();
        if (retried || budget_->bytes() + budget_->limits.bytes / 16 > bytes_before) throw;
      } catch (...) {
        applier_->reset();
        throw;
      }
    }
  }

  template <class Work>
  Handle build(ValueRange span, Level bottom, const Work& work) {
    if (store_->size() >= collect_at_) collect();
    const std::uint64_t before = budget_->steps();
    const Node result = with_room(work);
    return hold({this, result, span, bottom, budget_->steps() - before});
  }

  Handle hold(Root root);
  void drop_dead_roots();
  std::vector<Node> live_roots();
  Node variable_node(Level level);
  void select_rows(Node input, ValueRange span, Buffer<Node>& rows, std::uint32_t arity);

  static constexpr std::size_t kFirstCollection = 1 << 19;

  std::shared_ptr<Budget> budget_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<Applier> applier_;
  std::vector<Variable> variables_;  // by level
  std::vector<Level> levels_;        // by variable
  std::vector<Handle> roots_;
  std::vector<std::shared_ptr<const Table>> tables_;  // those with entries in the cache
  std::size_t prune_roots_at_ = 1024;
  std::size_t collect_at_ = kFirstCollection;
  std::uint64_t collections_ = 0;
};

}  // namespace mdd
