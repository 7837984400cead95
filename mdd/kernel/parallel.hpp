// Splitting one piece of work among threads.
#pragma once

#include <algorithm>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include "budget.hpp"

namespace mdd {

// Hash probes go in batches of this many, so that their cache misses overlap.
inline constexpr std::size_t kBatch = 64;

// As many threads as the budget allows and as `items` hash probes keep busy.
inline unsigned threads_for(const Budget& budget, std::size_t items) {
  constexpr std::size_t kItemsPerThread = 8192;
  return std::clamp<std::size_t>(items / kItemsPerThread, 1, budget.limits.threads);
}

// Calls work(0) on this thread, and work(1) to work(count - 1) beside it. The threads live for one
// call only: a pool would not survive the fork of a Python worker process.
template <class Work>
void in_parallel(unsigned count, const Work& work) {
  if (count == 1) return work(0u);
  std::vector<std::exception_ptr> errors(count);
  const auto guarded = [&](unsigned part) {
    try {
      work(part);
    } catch (...) {
      errors[part] = std::current_exception();
    }
  };
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (unsigned part = 1; part < count; ++part) {
    try {
      threads.emplace_back(guarded, part);
    } catch (const std::system_error&) {
      guarded(part);
    }
  }
  guarded(0);
  for (auto& thread : threads) thread.join();
  for (const auto& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

// Calls body(width) with the commonest numbers of states as compile-time constants.
template <class Body>
void with_arity(std::uint32_t arity, const Body& body) {
  if (arity == 2) return body(std::integral_constant<std::uint32_t, 2>{});
  if (arity == 3) return body(std::integral_constant<std::uint32_t, 3>{});
  body(arity);
}

}  // namespace mdd
