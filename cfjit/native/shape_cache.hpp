// The engine's compiled shapes, shared by its workers, and the one thread that compiles them.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "cfjit/native/native_backend.hpp"

namespace hotpack::cfjit {

class ShapeCache {
 public:
  using BackendFactory = std::function<std::unique_ptr<NativeBackend>()>;
  using Code = std::shared_ptr<const gc::MachineCode>;

  // Work is measured in rows scanned as bytecode, of which there are a few hundred to a microsecond.
  struct Thresholds {
    // Over all shapes, before the back end is loaded at all.
    std::int64_t to_start = 2'000'000;
    std::int64_t to_compile = 100'000;
  };

  struct Statistics {
    std::uint64_t shapes = 0;
    std::chrono::nanoseconds time{};
  };

  // The factory is called on the compile thread, when the first shape is wanted.
  ShapeCache(BackendFactory factory, Thresholds thresholds)
      : factory_(std::move(factory)), thresholds_(thresholds) {}
  // Drops the queued shapes and waits for the one under way.
  ~ShapeCache();
  ShapeCache(const ShapeCache&) = delete;
  ShapeCache& operator=(const ShapeCache&) = delete;

  // Adds to a shape's work, which may queue it. Null until it is compiled; never waits for that.
  Code credit(const Shape& shape, std::int64_t work);
  // Starts loading the back end, for a caller that can see much work coming.
  void load_ahead();
  // Waits. Null if the shape cannot be compiled.
  Code require(const Shape& shape);
  // Waits for the back end to load. Returns why it cannot be used, or empty text.
  std::string check_backend();

  bool has_code() const { return has_code_.load(std::memory_order_relaxed); }
  Statistics statistics() const;

 private:
  // A learner's engine meets ever new shapes; instances keep their own code alive.
  static constexpr std::size_t kMaxShapes = 4096;

  struct Entry {
    std::int64_t work = 0;
    bool queued = false;
    bool settled = false;
    Code code;
  };
  using Entries = std::map<Shape, std::shared_ptr<Entry>>;

  Entries::iterator obtain(const Shape& shape);
  void enqueue(Entries::iterator entry);
  // Returns whether it runs.
  bool start_thread();
  void compile_queued();
  std::unique_ptr<NativeBackend> load_backend(std::unique_lock<std::mutex>& lock);

  BackendFactory factory_;
  Thresholds thresholds_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Entries entries_;
  std::vector<Entries::iterator> queue_;
  std::int64_t total_work_ = 0;
  bool loaded_ = false;
  bool stopping_ = false;
  std::string failure_;
  Statistics statistics_;
  std::atomic<bool> has_code_ = false;
  std::thread thread_;
};

}  // namespace hotpack::cfjit
