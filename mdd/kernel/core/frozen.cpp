#include "core/frozen.hpp"

#include <bit>
#include <numeric>

#include "core/marks.hpp"

namespace mdd {

Frozen::Frozen(std::shared_ptr<Budget> budget, Store& store, Node root,
               std::span<const Variable> variables)
    : budget_(std::move(budget)), children_(*budget_), level_hints_(*budget_) {
  const Marks marks(store, {&root, 1}, Marks::Ranks::kAcrossLevels);
  const std::span levels(marks.levels().data(), marks.levels().size() - 1);
  for (const Level level : levels) {
    add_layer(variables[level], store.arity(level), marks.count(level));
  }
  marks.for_each_node(kTerminalLevel, [&](Node node) { values_.push_back(store.value(node)); });
  const std::vector<Value> unsorted = values_;
  std::sort(values_.begin(), values_.end());
  finish_layers();

  children_.resize(layers_[depth()].first_child);
  Node* out = children_.data();
  for (const Level level : levels) {
    marks.for_each_run(level, [&](const Node* begin, const Node* end) {
      out = std::transform(begin, end, out, [&](Node node) { return marks.rank(node); });
    });
    budget_->tick(marks.count(level));
  }
  if (unsorted == values_) return;
  std::vector<Node> terminals;
  for (const Value value : unsorted) {
    terminals.push_back(inner_count() +
                        (std::ranges::lower_bound(values_, value) - values_.begin()));
  }
  for (const Node first = inner_count(); Node& child : children_) {
    if (child >= first) child = terminals[child - first];
  }
}

Frozen::Frozen(std::span<const Variable> variables, std::span<const std::uint32_t> arities,
               std::span<const std::uint32_t> widths, std::span<const Node> children,
               std::span<const Value> values)
    : budget_(std::make_shared<Budget>()),
      children_(*budget_, children.size()),
      level_hints_(*budget_),
      values_(values.begin(), values.end()) {
  require(arities.size() == variables.size() && widths.size() == variables.size(),
          "each level needs a variable, a number of states and a number of nodes");
  require(std::accumulate(widths.begin(), widths.end(), values.size()) < kNodeLimit,
          "the diagram has too many nodes");
  require(!values.empty() && std::adjacent_find(values.begin(), values.end(),
                                                std::greater_equal<>{}) == values.end(),
          "the terminals must be distinct and in rising order");
  for (std::size_t at = 0; at < variables.size(); ++at) {
    require(arities[at] >= 1 && widths[at] >= 1, "a level has no states or no nodes");
    add_layer(variables[at], arities[at], widths[at]);
  }
  require(layers_.back().first_child == children.size(), "the children do not fill the levels");
  finish_layers();
  std::copy(children.begin(), children.end(), children_.begin());
  for (Level at = 0; at < depth(); ++at) {
    const Rows level = rows(at);
    require(std::all_of(level.children, level.of(level.end),
                        [&](Node child) { return level.end <= child && child < size(); }),
            "a child is not on a lower level");
  }
}

void Frozen::add_layer(Variable variable, std::uint32_t arity, std::size_t width) {
  Layer& layer = layers_.back();
  layer.variable = variable;
  layer.arity = arity;
  layers_.push_back({0, 0, Node(layer.first + width), layer.first_child + width * arity});
}

void Frozen::finish_layers() {
  layers_.push_back({0, 0, kNoNode, 0});
  hint_bits_ = std::bit_width(size() / (16 * layers_.size()) | 2);
  Level level = 0;
  for (std::size_t node = 0; node < size(); node += 1 << hint_bits_) {
    while (node >= layers_[level + 1].first) ++level;
    level_hints_.push_back(level);
  }
}

}  // namespace mdd
