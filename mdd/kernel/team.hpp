// Threads that help with one operation.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace mdd {

// The threads start when they are first needed, and are dismissed when the operation ends: a
// standing pool would not survive the fork of a Python worker process.
class Team {
 public:
  ~Team() { dismiss(); }

  // Calls work(0) on this thread, and work(1) to work(parts - 1) on whichever thread is free first.
  // So no part may wait for another.
  template <class Work>
  void run(unsigned parts, const Work& work) {
    parts == 1 ? work(0u) : share_out(parts, std::cref(work));
  }

  // Whether other programs have lately kept the threads from running side by side. One thread alone
  // is then faster, since it waits for nobody.
  bool is_crowded() const { return std::chrono::steady_clock::now() < crowded_until_; }

  void dismiss();

 private:
  void share_out(unsigned parts, const std::function<void(unsigned)>& work);
  bool take_part();
  void do_part(unsigned part);
  void serve();

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable called_;
  const std::function<void(unsigned)>* work_ = nullptr;
  std::exception_ptr error_;
  std::chrono::steady_clock::duration lost_{};
  std::chrono::steady_clock::time_point crowded_until_;
  std::atomic<unsigned> unclaimed_ = 0;
  std::atomic<unsigned> unfinished_ = 0;
  std::atomic<bool> dismissed_ = false;
};

}  // namespace mdd
