#include "zdd/family.hpp"

#include "zdd/family_builder.hpp"

namespace mdd {

FrozenPtr vectors_with_value(const Frozen& diagram, Value value, std::span<const Variable> order,
                             std::span<const std::uint32_t> arities, bool from_top,
                             const Limits& limits) {
  FamilyBuilder family(std::make_shared<Budget>(limits));
  for (const Variable variable : order) {
    require(variable < arities.size(), "no such variable");
    family.add_level(variable, arities[variable]);
  }
  // A node's image must spell out every variable from the node up to its highest parent.
  Buffer<Level> highest_parent(*family.budget, diagram.size(), kTerminalLevel);
  for (Level level = diagram.depth(); level-- > 0;) {
    const Frozen::Rows rows = diagram.rows(level);
    std::for_each(rows.children, rows.of(rows.end), [&](Node n) { highest_parent[n] = level; });
  }
  Buffer<Node> images = family.images_of(diagram, value);
  std::vector<Node> waiting, row;
  for (Node node = diagram.inner_count(); node < diagram.size(); ++node) waiting.push_back(node);
  Level done = diagram.depth();
  for (Level level = order.size(); level-- > 0;) {
    row.resize(family.store.arity(level));
    const std::size_t skipping = waiting.size();
    if (done > 0 && diagram.variable(done - 1) == order[level]) {
      const Frozen::Rows rows = diagram.rows(--done);
      require(rows.arity == row.size(), "a variable has the wrong number of states");
      for (Node node = rows.first; node < rows.end; ++node) {
        std::transform(rows.of(node), rows.of(node + 1), row.begin(),
                       [&](Node n) { return images[n]; });
        if (from_top) std::reverse(row.begin(), row.end());
        images[node] = family.store.make(level, row.data());
        waiting.push_back(node);
      }
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < waiting.size(); ++i) {
      const Node node = waiting[i];
      if (highest_parent[node] == done) continue;
      waiting[kept++] = node;
      if (i >= skipping) continue;
      std::fill(row.begin(), row.end(), images[node]);
      images[node] = family.store.make(level, row.data());
    }
    waiting.resize(kept);
  }
  require(done == 0, "the order is not the diagram's");
  return family.freeze(images[0]);
}

FrozenPtr filter_vectors(const Frozen& family, const std::vector<bool>& counted,
                         std::uint32_t least, std::uint32_t most, const Limits& limits) {
  FamilyBuilder kept(std::make_shared<Budget>(limits));
  kept.add_levels_of(family);
  // Counting stops where all greater counts fare alike.
  const std::size_t last = most >= family.depth() ? std::min(least, family.depth() + 1) : most + 1;
  // images[n] is what remains of node n when `passed` counted variables came before it.
  Buffer<Node> images(*kept.budget), after_one_more(*kept.budget);
  std::vector<Node> row;
  for (std::size_t passed = last + 1; passed-- > 0;) {
    after_one_more = std::move(images);
    images = kept.images_of(family, 1, least <= passed && passed <= most ? kOne : kZero);
    for (Level level = family.depth(); level-- > 0;) {
      const Frozen::Rows rows = family.rows(level);
      require(family.variable(level) < counted.size(), "no such variable");
      const Buffer<Node>& away =
          counted[family.variable(level)] && passed < last ? after_one_more : images;
      row.resize(rows.arity);
      for (Node node = rows.first; node < rows.end; ++node) {
        for (std::uint32_t d = 0; d < rows.arity; ++d)
          row[d] = (d ? away : images)[rows.of(node)[d]];
        images[node] = kept.store.make(level, row.data());
      }
    }
  }
  return kept.freeze(images[0]);
}

}  // namespace mdd
