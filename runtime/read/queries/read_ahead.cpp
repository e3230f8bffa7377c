#include "runtime/read/queries/read_ahead.hpp"

#include <absl/cleanup/cleanup.h>

#include <chrono>
#include <system_error>
#include <utility>

namespace hotpack::runtime {
namespace {

// Waking the taker costs as much as reading several queries.
constexpr std::size_t kQueriesPerWaking = 256;
constexpr std::size_t kQueriesAhead = 8192;

}  // namespace

void ReadAhead::start() try {
  should_stop_ = false;
  is_reading_ = true;
  thread_ = std::thread([this] { read_all(); });
} catch (const std::system_error&) {
  is_reading_ = false;
}

void ReadAhead::stop() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    should_stop_ = true;
  }
  changed_.notify_all();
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
    changed_.wait(lock, [&] { return should_stop_ || ready_queries_ + taken_queries_ < kQueriesAhead; });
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
    if (ready_queries_ >= kQueriesPerWaking) changed_.notify_all();
  }
  is_reading_ = false;
  changed_.notify_all();
}

ReadAhead::Item ReadAhead::take() {
  if (taken_.empty()) {
    std::unique_lock lock(mutex_);
    taken_queries_ = 0;
    changed_.notify_all();
    changed_.wait(lock, [&] { return !is_reading_ || ready_queries_ >= kQueriesPerWaking; });
    taken_.swap(ready_);
    taken_queries_ = std::exchange(ready_queries_, 0);
    if (taken_.empty() && has_lost_batch_) throw std::bad_alloc();
  }
  if (taken_.empty()) return read_one();
  const absl::Cleanup pop = [this] { taken_.pop_front(); };
  return std::move(taken_.front());
}

}  // namespace hotpack::runtime
