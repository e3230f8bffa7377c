// What a fork or an exit of the host process does to the engine's threads. Both concern the whole process, as
// LLVM's own state does, so this is the one place with global state.
#pragma once

#include <functional>
#include <list>
#include <shared_mutex>

namespace hotpack::cfjit {

// A forked child has only the thread that forked. While this lives, `forget_threads` runs in each child
// first.
class AfterFork {
 public:
  explicit AfterFork(std::function<void()> forget_threads);
  ~AfterFork();
  AfterFork(const AfterFork&) = delete;
  AfterFork& operator=(const AfterFork&) = delete;

 private:
  std::list<std::function<void()>>::iterator place_;
};

// Held by a background thread while it uses LLVM. A fork or an exit waits for it.
class BackendSection {
 public:
  BackendSection();
  ~BackendSection();
  BackendSection(const BackendSection&) = delete;
  BackendSection& operator=(const BackendSection&) = delete;

  // LLVM's statics may be gone then, so it must be left alone.
  bool process_is_ending() const { return is_ending_; }

 private:
  std::shared_lock<std::shared_mutex> lock_;
  bool is_ending_;
};

}  // namespace hotpack::cfjit
