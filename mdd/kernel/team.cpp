#include "team.hpp"

#include <algorithm>
#include <ctime>
#include <system_error>
#include <utility>

namespace mdd {

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

Clock::duration thread_time() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

void Team::share_out(unsigned parts, const std::function<void(unsigned)>& work) {
  try {
    while (threads_.size() + 1 < parts) threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    // The threads that there are will take all the parts.
  }
  {
    const std::lock_guard lock(mutex_);
    work_ = &work;
    unfinished_ = parts;
    unclaimed_ = parts - 1;
  }
  called_.notify_all();
  const auto started = Clock::now();
  const auto before = thread_time();
  do_part(0);
  const auto alone = (thread_time() - before) * (3 * parts) / 4;  // sharing out has its price
  while (unfinished_ > 0) {
    if (!take_part()) std::this_thread::yield();
  }
  const auto finished = Clock::now();
  lost_ = std::max<Clock::duration>(lost_ + (finished - started) - alone, -50ms);
  if (lost_ > 10ms) crowded_until_ = finished + 20 * std::exchange(lost_, {});
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

bool Team::take_part() {
  for (unsigned part = unclaimed_; part > 0;) {
    if (unclaimed_.compare_exchange_weak(part, part - 1)) {
      do_part(part);
      return true;
    }
  }
  return false;
}

void Team::do_part(unsigned part) {
  try {
    (*work_)(part);
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!error_ || part == 0) error_ = std::current_exception();
  }
  --unfinished_;
}

void Team::serve() {
  // The next level usually follows sooner than a sleeping core would wake.
  constexpr auto kPatience = 2ms;
  for (auto busy_at = Clock::now(); !dismissed_; std::this_thread::yield()) {
    if (take_part()) {
      busy_at = Clock::now();
    } else if (Clock::now() - busy_at > kPatience) {
      std::unique_lock lock(mutex_);
      called_.wait(lock, [&] { return unclaimed_ > 0 || dismissed_; });
    }
  }
}

void Team::dismiss() {
  if (threads_.empty()) return;
  {
    const std::lock_guard lock(mutex_);
    dismissed_ = true;
  }
  called_.notify_all();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
  dismissed_ = false;
}

}  // namespace mdd
