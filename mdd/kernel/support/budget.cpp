#include "support/budget.hpp"

#include <cstdio>
#include <string>

namespace mdd {
namespace {

std::string with_unit(double amount, const char* unit) {
  char text[48];
  std::snprintf(text, sizeof text, "%.5g %s", amount, unit);
  return text;
}

}  // namespace

void* Budget::reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  const std::size_t growth = new_bytes - old_bytes;  // wraps when shrinking, and so subtracts
  const std::size_t used = bytes_ += growth;
  const bool shrinks = new_bytes <= old_bytes, allowed = shrinks || used <= limits.bytes;
  if (void* resized = allowed ? platform::resize_block(block, old_bytes, new_bytes) : nullptr) {
    if (used > peak_bytes_) peak_bytes_ = used;
    return resized;
  }
  bytes_ -= growth;
  if (shrinks) return nullptr;
  if (allowed) throw OutOfMemory("the machine has no more memory");
  throw OutOfMemory("the memory limit of " + with_unit(limits.bytes / 1e6, "MB") + " was reached");
}

void Budget::release(void* block, std::size_t bytes) noexcept {
  platform::free_block(block, bytes);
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

void Budget::report_steps() {
  next_look_ = steps_ + kStepsBetweenLooks;
  if (watch) watch(steps_, bytes_);
}

}  // namespace mdd
