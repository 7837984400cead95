#include "support/platform.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace mdd::platform {

#ifdef __linux__
namespace {

// A large block is a mapping of its own. It then grows without a copy, goes back to the system when
// it is freed, and can have huge pages. Those cost a fraction as much to fault in, and spare hash
// probes the wait for address translation.
constexpr std::size_t kHugePage = std::size_t{2} << 20;

bool is_mapped(std::size_t bytes) { return bytes >= kHugePage / 2; }
std::size_t mapped_size(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

void* advised(void* mapping, std::size_t bytes) {
  if (mapping == MAP_FAILED) return nullptr;
  // A huge page is resident whole, so it has to be mostly used.
  if (4 * bytes >= 3 * mapped_size(bytes)) madvise(mapping, mapped_size(bytes), MADV_HUGEPAGE);
  return mapping;
}

void* map_block(std::size_t bytes) {
  void* block =
      mmap(nullptr, mapped_size(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return advised(block, bytes);
}

}  // namespace

void free_block(void* block, std::size_t bytes) {
  is_mapped(bytes) ? void(munmap(block, mapped_size(bytes))) : std::free(block);
}

void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  if (!is_mapped(old_bytes) && !is_mapped(new_bytes)) return std::realloc(block, new_bytes);
  if (is_mapped(old_bytes) && is_mapped(new_bytes)) {
    void* moved = mremap(block, mapped_size(old_bytes), mapped_size(new_bytes), MREMAP_MAYMOVE);
    return advised(moved, new_bytes);
  }
  void* other = is_mapped(new_bytes) ? map_block(new_bytes) : std::malloc(new_bytes);
  if (other && block) {
    std::memcpy(other, block, std::min(old_bytes, new_bytes));
    free_block(block, old_bytes);
  }
  return other;
}
#else
void free_block(void* block, std::size_t) { std::free(block); }
void* resize_block(void* block, std::size_t, std::size_t bytes) {
  return std::realloc(block, bytes);
}
#endif

}  // namespace mdd::platform
