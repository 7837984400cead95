#include "engine/engine.hpp"

#include "core/sifter.hpp"

namespace mdd {

Engine::Engine(const Limits& limits)
    : budget_(std::make_shared<Budget>(limits)),
      store_(std::make_unique<Store>(*budget_)),
      applier_(std::make_unique<Applier>(*store_)) {}

Handle Engine::hold(Root root) {
  assert(root.node < kNodeLimit && root.owner == this);
  if (roots_.size() >= prune_roots_at_) drop_dead_roots();
  if (store_->is_terminal(root.node)) {
    root.span = {store_->value(root.node), store_->value(root.node)};
    root.bottom = 0;
  }
  return roots_.emplace_back(std::make_shared<Root>(root));
}

void Engine::drop_dead_roots() {
  std::erase_if(roots_, [](const Handle& root) { return root.use_count() == 1; });
  prune_roots_at_ = 2 * roots_.size() + 1024;
}

std::vector<Node> Engine::live_roots() {
  drop_dead_roots();
  std::vector<Node> nodes;
  for (const Handle& root : roots_) nodes.push_back(root->node);
  return nodes;
}

void Engine::collect() {
  applier_->reset();
  tables_.clear();
  std::vector<Node> nodes = live_roots();
  store_->collect(nodes);
  for (std::size_t i = 0; i < nodes.size(); ++i) roots_[i]->node = nodes[i];
  collect_at_ = std::max(kFirstCollection, 2 * store_->size() + 4 * std::size_t{store_->depth()});
  ++collections_;
}

void Engine::sift() {
  collect();
  std::vector<Node> nodes = live_roots();
  Sifter sifter(*store_, nodes);
  sifter.sift();
  // The old store stays until the new one is whole, so a limit or Ctrl-C loses nothing.
  auto store = std::make_unique<Store>(*budget_);
  sifter.write(*store, nodes);
  const std::vector<Variable> before = variables_;
  for (Level level = 0; level < before.size(); ++level) {
    variables_[level] = before[sifter.former_level(level)];
    levels_[variables_[level]] = level;
  }
  applier_ = std::make_unique<Applier>(*store);
  store_ = std::move(store);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    roots_[i]->node = nodes[i];
    roots_[i]->bottom = store_->is_terminal(nodes[i]) ? 0 : store_->level(nodes[i]);
  }
}

Node Engine::variable_node(Level level) {
  std::vector<Node> states;
  for (Value state = 0; state < store_->arity(level); ++state) {
    states.push_back(store_->terminal(state));
  }
  return store_->make(level, states.data());
}

Handle Engine::declare(std::uint32_t arity) {
  require(arity >= 1, "a variable needs a state");
  const Level level = variables_.size();
  try {
    Handle handle = build({0, Value{arity} - 1}, level, [&] {
      if (store_->depth() == level) store_->add_level(arity);
      return variable_node(level);
    });
    levels_.push_back(level);
    variables_.push_back(level);
    return handle;
  } catch (...) {
    if (store_->depth() > level) store_->remove_empty_level();
    throw;
  }
}

std::vector<Handle> Engine::declare_all(const std::vector<std::uint32_t>& arities,
                                        const std::vector<Variable>& order) {
  require(variables_.empty() && order.size() == arities.size(),
          "the order must list all variables");
  std::vector<Handle> handles(arities.size());
  for (const Variable variable : order) {
    require(variable < handles.size() && !handles[variable], "the order must list all variables");
    handles[variable] = declare(arities[variable]);
  }
  variables_ = order;
  for (Level level = 0; level < order.size(); ++level) levels_[order[level]] = level;
  return handles;
}

Handle Engine::constant(Value value) {
  return build({}, 0, [&] { return store_->terminal(value); });
}

FrozenPtr Engine::freeze(const Handle& diagram) {
  return with_room(
      [&] { return std::make_shared<const Frozen>(budget_, *store_, node(diagram), variables_); });
}

Statistics Engine::statistics() const {
  const auto& cache = applier_->cache();
  return {store_->size(), budget_->bytes(), budget_->peak_bytes(), budget_->steps(),
          cache.lookups,  cache.hits,       collections_};
}

std::vector<std::size_t> Engine::level_sizes() const {
  std::vector<std::size_t> sizes;
  for (Level level = 0; level < store_->depth(); ++level) sizes.push_back(store_->size(level));
  return sizes;
}

}  // namespace mdd
