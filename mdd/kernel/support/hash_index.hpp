// An open-addressed hash index over items that are stored elsewhere.
#pragma once

#include <bit>

#include "support/batches.hpp"
#include "support/buffer.hpp"

namespace mdd {

// A slot holds an item's number plus one. The bits that the number does not need hold part of its
// hash, so a probe rarely looks at an item in vain.
class HashIndex {
 public:
  static bool fit(const Buffer<std::uint32_t>& table, std::size_t items) {
    return items * 4 <= table.size() * 3;
  }
  static void reset(Buffer<std::uint32_t>& table, std::size_t items) {
    // A small table has room to spare, which saves probes and regrowth.
    table.assign(std::bit_ceil(items + (items < 512 ? 2 * items : items / 2) + 2), 0);
  }
  // For a table that is soon thrown away. While it fits the cache, collisions cost more than room.
  static void reset_sparse(Buffer<std::uint32_t>& table, std::size_t items) {
    reset(table, std::max(items, std::min<std::size_t>(2 * items, 1 << 15)));
  }

  explicit HashIndex(Buffer<std::uint32_t>& table) : slots_(table.data()), mask_(table.size() - 1) {
    assert(std::has_single_bit(table.size()));
  }

  MDD_ALWAYS_INLINE void prefetch(std::uint64_t hash) const {
    platform::prefetch_to_write(slots_ + home(hash));
  }

  // Calls probe(i) for each hash, while the slots of the next few are on their way into the cache.
  // A processor drops the prefetches that exceed its few buffers, so they cannot all go out at
  // once.
  template <class Probe>
  MDD_ALWAYS_INLINE void for_each(const std::uint64_t* hashes, std::size_t count,
                                  const Probe& probe) const {
    for (std::size_t i = 0; i < std::min(kAhead, count); ++i) prefetch(hashes[i]);
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kAhead < count) prefetch(hashes[i + kAhead]);
      probe(i);
    }
  }

  // The number of the item for which `matches` holds, or else `fresh`, which is entered.
  template <class Matches>
  MDD_ALWAYS_INLINE std::uint32_t find_or_enter(std::uint64_t hash, std::uint32_t fresh,
                                                const Matches& matches) const {
    assert(fresh < mask_ && "the number must not run into the hash bits");
    const std::uint32_t tag = static_cast<std::uint32_t>(hash) & ~mask_;
    for (std::uint32_t at = home(hash);; at = (at + 1) & mask_) {
      const std::uint32_t slot = slots_[at];
      if (slot == 0) {
        slots_[at] = tag | (fresh + 1);
        return fresh;
      }
      if ((slot & ~mask_) == tag && matches((slot & mask_) - 1)) return (slot & mask_) - 1;
    }
  }

  // The same, where item `fresh` is in place already, and matches. An empty slot is read as if it
  // held that item, so only a collision takes a branch: whether an item is new cannot be predicted.
  template <class Matches>
  MDD_ALWAYS_INLINE std::uint32_t find_or_keep(std::uint64_t hash, std::uint32_t fresh,
                                               const Matches& matches) const {
    assert(fresh < mask_ && matches(fresh));
    const std::uint32_t tag = static_cast<std::uint32_t>(hash) & ~mask_;
    for (std::uint32_t at = home(hash);; at = (at + 1) & mask_) {
      const std::uint32_t slot =
          slots_[at] | (-std::uint32_t(slots_[at] == 0) & (tag | (fresh + 1)));
      if ((slot & ~mask_) == tag && matches((slot & mask_) - 1)) [[likely]] {
        slots_[at] = slot;
        return (slot & mask_) - 1;
      }
    }
  }

 private:
  std::uint32_t home(std::uint64_t hash) const { return (hash >> 32) & mask_; }

  std::uint32_t* slots_;
  std::uint32_t mask_;
};

}  // namespace mdd
