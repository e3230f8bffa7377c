// An engine that Python's threads take turns on, without the GIL and within reach of signals.
// Invariant: no thread waits for the engine while it holds the GIL.
#pragma once

#include <mutex>

#include "runtime/python/core/values.hpp"

namespace hotpack::python {

class SharedEngine {
 public:
  explicit SharedEngine(const Options& options);

  // Runs `work(engine)`, which must take the GIL to touch anything of Python's. Its warnings become Python's.
  template <typename Work>
  auto use(Work work) {
    if constexpr (std::is_void_v<decltype(work(engine_))>) {
      run([&] { work(engine_); });
    } else {
      std::optional<decltype(work(engine_))> result;
      run([&] { result.emplace(work(engine_)); });
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): run() has thrown if there is none
      return std::move(result).value();
    }
  }

  void cancel() { engine_.cancel(); }
  // Within use(), for work that is one call of the engine, and may finish what it has after a cancellation.
  void cancel_only_once() { cancels_once_ = true; }
  // Python may drop a batch at any time, but its code is freed only while the engine is idle. Needs the GIL.
  void discard_later(std::shared_ptr<void> garbage) { garbage_.push_back(std::move(garbage)); }

 private:
  void run(const std::function<void()>& work);
  void run_signal_handlers();

  Engine engine_;
  // A handler may come back to read examples.
  std::recursive_timed_mutex mutex_;
  unsigned depth_ = 0;
  // What a signal handler has raised during the call.
  std::exception_ptr interruption_;
  bool cancels_once_ = false;
  std::vector<std::string> warnings_;
  std::vector<std::shared_ptr<void>> garbage_;
};

// A copy of a Python function could be made or dropped only with the GIL.
inline ProgressHandler borrow(const ProgressHandler& progress) {
  return progress ? ProgressHandler(std::cref(progress)) : nullptr;
}

// To be called once, on import.
void note_main_thread();

}  // namespace hotpack::python
