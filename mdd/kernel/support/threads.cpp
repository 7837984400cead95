#include "support/threads.hpp"

#include <algorithm>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace mdd {

void on_threads(const Limits& limits, std::size_t task_count,
                const std::function<void(const Limits&, Tasks&)>& work) {
  const unsigned count = std::clamp<std::size_t>(task_count, 1, limits.threads);
  Tasks tasks(task_count);
  std::vector<std::exception_ptr> errors(count);
  const auto guarded = [&](unsigned thread) {
    Limits share = limits;
    share.bytes /= count;
    share.threads = 1;
    if (thread > 0) share.check_interrupt = nullptr;
    try {
      work(share, tasks);
    } catch (...) {
      tasks.cancel();
      errors[thread] = std::current_exception();
    }
  };
  std::vector<std::thread> others;
  others.reserve(count);
  try {
    for (unsigned thread = 1; thread < count; ++thread) others.emplace_back(guarded, thread);
  } catch (const std::system_error&) {
    // The threads that there are will take all the tasks.
  }
  guarded(0);
  for (std::thread& thread : others) thread.join();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace mdd
