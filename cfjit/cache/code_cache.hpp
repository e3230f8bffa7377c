// The engine's machine code, shared by its workers, and the one thread that compiles what the disk lacks.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "cfjit/cache/disk_cache.hpp"
#include "cfjit/cache/process_events.hpp"
#include "wam/term/hash_table.hpp"

namespace hotpack::cfjit {

class CodeCache {
 public:
  using BackendFactory = std::function<std::unique_ptr<NativeBackend>()>;
  using Code = std::shared_ptr<const CompiledCode>;

  // Work is measured in rows scanned as bytecode, of which there are some tens to a microsecond.
  struct Thresholds {
    // Over all the code that is missing, before the back end is loaded at all. Loading it slows the workers
    // by about 15 ms even on a core of its own, and the run may end right after.
    std::int64_t to_start = 8'000'000;
    std::int64_t to_compile = 50'000;
    // While the workers fill every core, the time to compile is taken from them.
    std::int64_t to_compile_when_busy = 2'000'000;
  };

  struct Setup {
    // Called on the compile thread, when the first compilation is wanted.
    BackendFactory backend;
    Thresholds thresholds = {};
    // Empty for no cache on disk.
    std::filesystem::path folder = {};
  };

  // The wish for the code of one shape or cluster.
  struct Request;

  struct Result {
    // Null while it is not compiled, and for good if it is refused.
    Code code;
    bool is_refused = false;
  };

  struct Statistics {
    std::uint64_t compilations = 0;
    std::uint64_t disk_hits = 0;
    std::uint64_t native_rules = 0;
    std::chrono::nanoseconds time{};
    // What stays bytecode and why, and how often.
    std::map<std::string, std::uint64_t> refusals;
  };

  explicit CodeCache(Setup setup);
  // Drops the queued requests and waits for the one under way.
  ~CodeCache();
  CodeCache(const CodeCache&) = delete;
  CodeCache& operator=(const CodeCache&) = delete;

  // Looks in memory and on disk, and compiles nothing. `name` is for a refusal.
  std::shared_ptr<Request> request(NativeSource source, std::string_view name = "a branch");
  // Adds to a request's work, which may queue it. Never waits.
  Result credit(const std::shared_ptr<Request>& request, std::int64_t work);
  // Waits.
  Result require(const std::shared_ptr<Request>& request);
  // For a caller that can see a long run coming. The back end is then loaded after less work, and at once
  // unless earlier runs have left code.
  void expect_much_work();
  void set_cores_busy(bool busy) { cores_are_busy_.store(busy, std::memory_order_relaxed); }
  // Why `require` has had no back end, or else empty. A lack of threads may pass, so it is told only once.
  std::string take_failure();
  // Whether code has been requested, and the system allows none to run. Every request is then refused.
  bool has_found_code_forbidden() const { return is_forbidden_.load(std::memory_order_relaxed); }
  // Whether a request may find code at once.
  bool may_have_code();

  // The database's predicates are given by their numbers, so that each counts once on all the workers.
  void note_native_rules(std::span<const std::uint32_t> of_database, std::size_t of_programs);
  void note_refusal(std::string_view name, std::string_view reason);
  Statistics statistics() const;

 private:
  // A learner's engine meets ever new shapes; instances keep their own code alive.
  static constexpr std::size_t kMaxRequests = 4096;
  static constexpr std::size_t kMaxRefusals = 100;

  // These need the lock.
  void enqueue(const std::shared_ptr<Request>& request);
  void add_refusal(std::string_view name, std::string_view reason);
  // Returns whether it runs.
  bool start_thread();
  std::shared_ptr<Request> take_best();

  void forget_thread();
  void compile_queued();
  // Returns false when it is time to stop.
  bool wait_for_request();
  std::unique_ptr<NativeBackend> load_backend();
  void compile(NativeBackend& backend, Request& request, std::unique_lock<std::mutex>& lock);

  Setup setup_;
  DiskCache disk_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  // By listing.
  HashMap<std::string, std::shared_ptr<Request>> requests_;
  std::vector<std::shared_ptr<Request>> queue_;
  std::int64_t missed_work_ = 0;
  std::int64_t work_to_start_ = setup_.thresholds.to_start;
  bool stopping_ = false;
  bool has_asked_system_ = false;
  bool has_lacked_thread_ = false;
  std::string failure_;
  Statistics statistics_;
  HashSet<std::uint32_t> native_rules_;
  std::atomic<bool> is_forbidden_ = false;
  std::atomic<bool> has_compiled_ = false;
  std::atomic<bool> cores_are_busy_ = false;
  std::thread thread_;
  AfterFork after_fork_{[this] { forget_thread(); }};
};

}  // namespace hotpack::cfjit
