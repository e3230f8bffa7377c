#include "cfjit/cache/process_events.hpp"

#include <pthread.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <memory>
#include <mutex>

namespace hotpack::cfjit {
namespace {

struct Process {
  Process();

  std::shared_mutex backend;
  bool is_ending = false;
  std::atomic<int> exit_handlers = 0;
  std::mutex list_mutex;
  std::list<std::function<void()>> after_fork;
};

// It is never destroyed, since threads may use it while the process ends.
Process& process() {
  alignas(Process) static std::array<std::byte, sizeof(Process)> space;
  static auto* const made = new (space.data()) Process();
  return *made;
}

Process::Process() {
  pthread_atfork(
      [] {
        process().backend.lock();
        process().list_mutex.lock();
      },
      [] {
        process().list_mutex.unlock();
        process().backend.unlock();
      },
      [] {
        process().list_mutex.unlock();
        // This kind of lock knows its holder by an id that the child does not have.
        std::construct_at(&process().backend);
        for (const std::function<void()>& forget_threads : process().after_fork) forget_threads();
      });
}

void note_exit() {
  const std::scoped_lock lock(process().backend);
  process().is_ending = true;
}

// exit() destroys the calling thread's locals before any static, even one that LLVM is making at that moment.
struct ExitWatch {
  ~ExitWatch() { note_exit(); }
};

[[gnu::constructor]] void watch_main_thread() {
  if (gettid() != getpid()) return;
  [[maybe_unused]] thread_local const ExitWatch kWatch;
}

}  // namespace

AfterFork::AfterFork(std::function<void()> forget_threads) {
  const std::scoped_lock lock(process().list_mutex);
  place_ = process().after_fork.insert(process().after_fork.end(), std::move(forget_threads));
}

AfterFork::~AfterFork() {
  const std::scoped_lock lock(process().list_mutex);
  process().after_fork.erase(place_);
}

BackendSection::BackendSection() : lock_(process().backend), is_ending_(process().is_ending) {}

// For an exit from another thread. Handlers run newest first, and LLVM makes statics in its first few uses.
BackendSection::~BackendSection() {
  constexpr int kFirstUses = 8;
  if (!is_ending_ && process().exit_handlers < kFirstUses && std::atexit(note_exit) == 0)
    ++process().exit_handlers;
}

}  // namespace hotpack::cfjit
