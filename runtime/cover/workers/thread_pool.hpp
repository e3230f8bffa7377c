// Threads that join the caller in a job which hands out its own work.
// The caller starts at once and waits only for those who arrived in time, so a short job loses little.
// The pool also works in a forked child, where oneTBB hangs.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "cfjit/cache/process_events.hpp"

namespace hotpack::runtime {

class ThreadPool {
 public:
  // Thread 0 is the caller.
  using Job = std::function<void(std::size_t number)>;

  ThreadPool() = default;
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  // The job must be complete when any one thread's call of it and all others begun have returned.
  // The caller runs `while_waiting` now and then once its own part is done. Neither may throw.
  void run(std::size_t wanted, const Job& job, const std::function<void()>& while_waiting);

 private:
  void forget_threads();
  void serve(std::size_t number);
  // Entered and left with the lock held.
  void work(std::size_t number, std::unique_lock<std::mutex>& lock);

  std::mutex mutex_;
  std::condition_variable job_posted_;
  std::condition_variable thread_done_;
  const Job* job_ = nullptr;
  std::size_t wanted_ = 0;
  std::size_t jobs_posted_ = 0;
  std::size_t working_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
  cfjit::AfterFork after_fork_{[this] { forget_threads(); }};
};

}  // namespace hotpack::runtime
