// The computed table: results of operations. A new entry overwrites whatever shares its slot.
#pragma once

#include <array>

#include "support/buffer.hpp"

namespace mdd {

template <std::size_t Words>
class Cache {
 public:
  using Key = std::array<std::uint32_t, Words>;

  // It doubles whenever it has taken `turnover` entries for each slot.
  Cache(Budget& budget, std::size_t most_entries, std::size_t turnover = 1)
      : entries_(budget), most_(most_entries), turnover_(turnover) {}

  MDD_ALWAYS_INLINE Node find(const Key& key) {
    ++lookups;
    if (entries_.empty()) return kNoNode;
    const Entry& entry = slot(key);
    std::uint32_t difference = 0;
    for (std::size_t i = 0; i < Words; ++i) difference |= entry.key[i] ^ key[i];
    if (difference != 0) return kNoNode;
    hits += entry.result != kNoNode;
    return entry.result;
  }

  MDD_ALWAYS_INLINE void prefetch(const Key& key) {
    if (!entries_.empty()) platform::prefetch(&slot(key));
  }

  MDD_ALWAYS_INLINE void enter(const Key& key, Node result) {
    if (++entered_ > turnover_ * entries_.size() && entries_.size() < most_) grow();
    slot(key) = {key, result};
  }

  void clear() {
    entries_.release();
    entered_ = 0;
  }

  std::uint64_t lookups = 0;
  std::uint64_t hits = 0;

 private:
  struct Entry {
    Key key{};
    Node result = kNoNode;
  };

  MDD_ALWAYS_INLINE Entry& slot(const Key& key) {
    return entries_[(hash_words(key.data(), Words) >> 32) & (entries_.size() - 1)];
  }

  // Doubling adds one bit to the slot's number, so a copy in each half keeps every entry in reach.
  MDD_NOINLINE void grow() {
    const std::size_t size = entries_.size();
    if (size == 0) return entries_.assign(64, {});
    entries_.resize(2 * size);
    std::copy_n(entries_.begin(), size, entries_.begin() + size);
  }

  Buffer<Entry> entries_;
  std::size_t most_;
  std::size_t turnover_;
  std::size_t entered_ = 0;
};

}  // namespace mdd
