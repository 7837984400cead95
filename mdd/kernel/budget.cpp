#include "budget.hpp"

#include <cstdio>
#include <cstdlib>
#include <string>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace mdd {
namespace {

std::string with_unit(double amount, const char* unit) {
  char text[48];
  std::snprintf(text, sizeof text, "%.5g %s", amount, unit);
  return text;
}

// Hash probes into large tables spend most of their time on address translation without this.
void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes < (std::size_t{4} << 20)) return;
  // Advising the first page too keeps the block one mapping, which realloc can move without a copy.
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  const auto lead = address % static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  madvise(reinterpret_cast<void*>(address - lead), bytes + lead, MADV_HUGEPAGE);
#endif
}

}  // namespace

void* Budget::reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  const std::size_t growth = new_bytes - old_bytes;  // wraps when shrinking, and so subtracts
  const std::size_t used = bytes_ += growth;
  if (new_bytes <= old_bytes) {
    void* smaller = std::realloc(block, new_bytes);
    return smaller ? smaller : block;
  }
  const bool allowed = used <= limits.bytes;
  void* larger = allowed ? std::realloc(block, new_bytes) : nullptr;
  if (!larger) {
    bytes_ -= growth;
    if (allowed) throw OutOfMemory("the machine has no more memory");
    throw OutOfMemory("the memory limit of " + with_unit(limits.bytes / 1e6, "MB") +
                      " was reached");
  }
  if (used > peak_bytes_) peak_bytes_ = used;
  prefer_huge_pages(larger, new_bytes);
  return larger;
}

void Budget::release(void* block, std::size_t bytes) noexcept {
  std::free(block);
  bytes_ -= bytes;
}

void Budget::check_clock() {
  unchecked_ = 0;
  const auto now = Clock::now();
  if (std::chrono::duration<double>(now - started_).count() > limits.seconds) {
    throw OutOfTime("the time limit of " + with_unit(limits.seconds, "s") + " was reached");
  }
  // Polling takes the interpreter's lock, and may have to wait for it.
  if (limits.check_interrupt && now - polled_ > std::chrono::milliseconds(50)) {
    polled_ = now;
    limits.check_interrupt();
  }
}

}  // namespace mdd
