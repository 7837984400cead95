#include "marks.hpp"

#include <queue>

namespace mdd {

Marks::Marks(Store& store, std::span<const Node> roots) : store_(store) {
  std::priority_queue<Level, std::vector<Level>, std::greater<>> waiting;
  std::uint64_t* const bits = store.mark_bits_.data();
  const auto mark = [&](Node node) {
    std::uint64_t& word = bits[node / 64];
    if (word == 0) [[unlikely]] {
      const Level level = store.level(node);
      if (std::exchange(store.mark_counts_[Level(level + 1)], 1) == 0) waiting.push(level);
    }
    word |= std::uint64_t{1} << (node % 64);
  };
  for (const Node root : roots) mark(root);
  while (!waiting.empty()) {
    const Level level = levels_.emplace_back(waiting.top());
    waiting.pop();
    std::uint32_t marked = 0;
    for_each_word(level, [&](std::size_t word) {
      store.mark_ranks_[word] = marked;
      marked += std::popcount(bits[word]);
    });
    store.mark_counts_[Level(level + 1)] = marked;
    if (level == kTerminalLevel) break;
    const std::uint32_t arity = store.arity(level);
    for_each(level, [&](const Node* row) { std::for_each_n(row, arity, mark); });
  }
}

Marks::~Marks() {
  for (const Level level : levels_) {
    for_each_word(level, [&](std::size_t word) { store_.mark_bits_[word] = 0; });
    store_.mark_counts_[Level(level + 1)] = 0;
  }
}

}  // namespace mdd
