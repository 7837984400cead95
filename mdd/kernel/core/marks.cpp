#include "core/marks.hpp"

#include <queue>

namespace mdd {

Marks::Marks(Store& store, std::span<const Node> roots, Ranks ranks) : store_(store) {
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
  for (std::uint32_t above = 0; !waiting.empty();) {
    const Level level = levels_.emplace_back(waiting.top());
    waiting.pop();
    std::uint32_t marked = 0;
    for_each_word(level, [&](std::size_t word) {
      store.mark_ranks_[word] = above + marked;
      marked += std::popcount(bits[word]);
    });
    store.mark_counts_[Level(level + 1)] = marked;
    if (level == kTerminalLevel) break;
    if (ranks == Ranks::kAcrossLevels) above += marked;
    for_each_run(level,
                 [&](const Node* begin, const Node* end) { std::for_each(begin, end, mark); });
  }
}

Marks::~Marks() {
  for (const Level level : levels_) {
    for_each_word(level, [&](std::size_t word) { store_.mark_bits_[word] = 0; });
    store_.mark_counts_[Level(level + 1)] = 0;
  }
}

}  // namespace mdd
