// Giving up the interpreter's lock while the kernel works.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>
#include <utility>

namespace mdd::python {

class GilReleased {
 public:
  GilReleased() { state_ = PyEval_SaveThread(); }
  GilReleased(const GilReleased&) = delete;
  ~GilReleased() { retake(); }

  // Calls use() with the GIL, whether or not this thread has given it up.
  static void with_gil(const auto& use) {
    if (!state_) return use();
    retake();
    struct ReleaseAgain {
      ~ReleaseAgain() { state_ = PyEval_SaveThread(); }
    } again;
    use();
  }

 private:
  static void retake() {
    try {
      PyEval_RestoreThread(std::exchange(state_, nullptr));
    } catch (...) {
      // Python is ending, and wants to unwind this daemon thread, which would abort the process.
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  }

  static inline thread_local PyThreadState* state_ = nullptr;
};

}  // namespace mdd::python
