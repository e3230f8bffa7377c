// Reads the batches of a file on a thread of its own, a little ahead of whoever takes them.
// Reading looks at the database, so that must not change between start() and stop().
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "hotpack/batch.hpp"

namespace hotpack::runtime {

class ReadAhead {
 public:
  struct Item {
    // Empty at the end of the file.
    std::optional<Batch> batch = {};
    std::size_t queries = 0;
    // As QueryReader::progress, after it.
    std::optional<double> progress = {};
    std::exception_ptr fault = {};
    double seconds = 0;
  };

  // `read` gives the batch, its size and the progress, or throws.
  explicit ReadAhead(std::function<Item()> read) : read_(std::move(read)) {}
  ~ReadAhead() { stop(); }
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;

  // It does nothing if the system allows no more threads.
  void start();
  // What has been read stays to be taken.
  void stop();
  // Without the thread, it reads on the caller's.
  Item take();

 private:
  Item read_one() const noexcept;
  void read_all() noexcept;

  std::function<Item()> read_;
  // The taker's own, so that most items need no lock.
  std::deque<Item> taken_;
  std::mutex mutex_;
  std::condition_variable has_room_;
  std::deque<Item> ready_;
  // The queries in `ready_`, and those that `taken_` had when it was filled.
  std::size_t ready_queries_ = 0;
  std::size_t taken_queries_ = 0;
  bool is_reading_ = false;
  bool should_stop_ = false;
  bool has_lost_batch_ = false;
  std::thread thread_;
};

}  // namespace hotpack::runtime
