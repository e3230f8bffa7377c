#include "runtime/read/queries/read_ahead.hpp"

#include <absl/cleanup/cleanup.h>
#include <pthread.h>
#include <sched.h>

#include <chrono>
#include <system_error>
#include <utility>

namespace hotpack::runtime {
namespace {

constexpr std::size_t kQueriesAhead = 8192;

// In a virtual machine an idle core looks taken to Linux, which then runs a new or woken thread on the core
// of the one that woke it. So the reader is kept off the taker's core, and the taker wakes by its own timer.
constexpr std::chrono::microseconds kLongestWait{100};

void keep_off_this_core(std::thread& thread) {
  cpu_set_t cores;
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof cores, &cores) != 0) return;
  CPU_CLR(current, &cores);
  // If that leaves no core, it fails and changes nothing.
  pthread_setaffinity_np(thread.native_handle(), sizeof cores, &cores);
}

}  // namespace

void ReadAhead::start() try {
  should_stop_ = false;
  is_reading_ = true;
  // The thread must not end before it has been moved.
  const std::scoped_lock lock(mutex_);
  thread_ = std::thread([this] { read_all(); });
  keep_off_this_core(thread_);
} catch (const std::system_error&) {
  is_reading_ = false;
}

void ReadAhead::stop() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    should_stop_ = true;
  }
  has_room_.notify_all();
  thread_.join();
}

ReadAhead::Item ReadAhead::read_one() const noexcept {
  const auto start = std::chrono::steady_clock::now();
  Item item;
  try {
    item = read_();
  } catch (...) {
    item.fault = std::current_exception();
  }
  item.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return item;
}

void ReadAhead::read_all() noexcept {
  std::unique_lock lock(mutex_);
  while (is_reading_) {
    has_room_.wait(lock, [&] { return should_stop_ || ready_queries_ + taken_queries_ < kQueriesAhead; });
    if (should_stop_) break;
    lock.unlock();
    Item item = read_one();
    lock.lock();
    is_reading_ = item.batch.has_value();
    ready_queries_ += item.queries;
    try {
      ready_.push_back(std::move(item));
    } catch (const std::bad_alloc&) {
      is_reading_ = false;
      has_lost_batch_ = true;
    }
  }
  is_reading_ = false;
}

ReadAhead::Item ReadAhead::take() {
  if (taken_.empty()) {
    std::unique_lock lock(mutex_);
    taken_queries_ = 0;
    has_room_.notify_all();
    while (is_reading_ && ready_.empty()) {
      lock.unlock();
      std::this_thread::sleep_for(kLongestWait);
      lock.lock();
    }
    taken_.swap(ready_);
    taken_queries_ = std::exchange(ready_queries_, 0);
    if (taken_.empty() && has_lost_batch_) throw std::bad_alloc();
  }
  if (taken_.empty()) return read_one();
  const absl::Cleanup pop = [this] { taken_.pop_front(); };
  return std::move(taken_.front());
}

}  // namespace hotpack::runtime
