// An open-addressed hash index over items that are stored elsewhere.
#pragma once

#include <atomic>
#include <bit>

#include "buffer.hpp"

namespace mdd {

// A slot holds an item's number plus one. The bits that the number does not need hold part of its
// hash, so a probe rarely looks at an item in vain.
class Slots {
 public:
  static bool fit(const Buffer<std::uint32_t>& table, std::size_t items) {
    return items * 4 <= table.size() * 3;
  }
  static void reset(Buffer<std::uint32_t>& table, std::size_t items) {
    // A small table has room to spare, which saves probes and regrowth.
    table.assign(std::bit_ceil(items + (items < 512 ? 2 * items : items / 2) + 2), 0);
  }

  explicit Slots(Buffer<std::uint32_t>& table) : slots_(table.data()), mask_(table.size() - 1) {}

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(slots_ + home(hash), 1); }

  // Calls probe(i) for each hash, while the slots of the next few are on their way into the cache.
  // A processor drops the prefetches that exceed its few buffers, so they cannot all go out at
  // once.
  template <class Probe>
  void for_each(const std::uint64_t* hashes, std::size_t count, const Probe& probe) const {
    constexpr std::size_t kAhead = 16;

    for (std::size_t i = 0; i < std::min(kAhead, count); ++i) prefetch(hashes[i]);
    for (std::size_t i = 0; i < count; ++i) {
      if (i + kAhead < count) prefetch(hashes[i + kAhead]);
      probe(i);
    }
  }

  // The number of the item for which `matches` holds, or else `fresh`, which is entered. If the
  // table is shared among threads, item `fresh` must be readable already.
  template <bool Shared, class Matches>
  std::uint32_t find_or_enter(std::uint64_t hash, std::uint32_t fresh,
                              const Matches& matches) const {
    const std::uint32_t tag = static_cast<std::uint32_t>(hash) & ~mask_;
    for (std::uint32_t at = home(hash);; at = (at + 1) & mask_) {
      std::uint32_t slot = Shared ? __atomic_load_n(slots_ + at, __ATOMIC_ACQUIRE) : slots_[at];
      if (slot == 0) {
        if constexpr (!Shared) {
          slots_[at] = tag | (fresh + 1);
          return fresh;
        } else if (__atomic_compare_exchange_n(slots_ + at, &slot, tag | (fresh + 1), false,
                                               __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
          return fresh;
        }
      }
      if ((slot & ~mask_) == tag && matches((slot & mask_) - 1)) return (slot & mask_) - 1;
    }
  }

 private:
  std::uint32_t home(std::uint64_t hash) const { return (hash >> 32) & mask_; }

  std::uint32_t* slots_;
  std::uint32_t mask_;
};

}  // namespace mdd
