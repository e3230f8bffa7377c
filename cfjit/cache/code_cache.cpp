#include "cfjit/cache/code_cache.hpp"

#include <fmt/core.h>

#include "cfjit/backend/backend_loader.hpp"

namespace hotpack::cfjit {

using Clock = std::chrono::steady_clock;

struct CodeCache::Request {
  std::string listing;
  std::string name;
  // Until it is settled.
  std::optional<NativeSource> source;
  std::int64_t work = 0;
  bool is_queued = false;
  Result result;

  bool is_settled() const { return result.code || result.is_refused; }
};

CodeCache::CodeCache(Setup setup) : setup_(std::move(setup)), disk_(setup_.folder) {}

CodeCache::~CodeCache() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

std::shared_ptr<CodeCache::Request> CodeCache::request(NativeSource source, std::string_view name) {
  std::string listing = listing_of(source);
  const std::scoped_lock lock(mutex_);
  if (const auto found = requests_.find(listing); found != requests_.end()) return found->second;
  if (requests_.size() >= kMaxRequests)
    absl::erase_if(requests_, [](const auto& entry) { return !entry.second->is_queued; });
  const auto request = std::make_shared<Request>();
  if (!std::exchange(has_asked_system_, true) && system_forbids_code()) {
    is_forbidden_ = true;
    // The compile thread may have found that out first.
    if (std::exchange(failure_, kCodeIsForbidden).empty()) add_refusal("everything", failure_);
  }
  if (is_forbidden_) {
    request->result.is_refused = true;
  } else if (std::optional<CompiledCode> stored = disk_.load(listing)) {
    request->result.code = std::make_shared<CompiledCode>(std::move(*stored));
    ++statistics_.disk_hits;
  } else {
    *request = {listing, std::string(name), std::move(source), 0, false, {}};
  }
  return requests_[std::move(listing)] = request;
}

CodeCache::Result CodeCache::credit(const std::shared_ptr<Request>& request, std::int64_t work) {
  const std::scoped_lock lock(mutex_);
  if (request->is_settled()) return request->result;
  request->work += work;
  missed_work_ += work;
  const std::int64_t enough = cores_are_busy_.load(std::memory_order_relaxed)
                                  ? setup_.thresholds.to_compile_when_busy
                                  : setup_.thresholds.to_compile;
  if (missed_work_ >= work_to_start_ && request->work >= enough) enqueue(request);
  return request->result;
}

CodeCache::Result CodeCache::require(const std::shared_ptr<Request>& request) {
  std::unique_lock lock(mutex_);
  if (!request->is_settled()) enqueue(request);
  changed_.wait(lock, [&] { return !request->is_queued; });
  if (request->is_settled()) return request->result;
  has_lacked_thread_ = true;
  return {nullptr, true};
}

void CodeCache::expect_much_work() {
  const bool may_be_warm = disk_.has_entries();
  const std::scoped_lock lock(mutex_);
  work_to_start_ = may_be_warm ? setup_.thresholds.to_start / 8 : 0;
  if (!may_be_warm) start_thread();
}

std::string CodeCache::take_failure() {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(has_lacked_thread_, false))
    return "native code needs a thread, and the system allows no more";
  return failure_;
}

bool CodeCache::may_have_code() {
  return has_compiled_.load(std::memory_order_relaxed) || disk_.has_entries();
}

void CodeCache::note_native_rules(std::span<const std::uint32_t> of_database, std::size_t of_programs) {
  const std::scoped_lock lock(mutex_);
  statistics_.native_rules += of_programs;
  for (const std::uint32_t number : of_database)
    statistics_.native_rules += native_rules_.insert(number).second ? 1 : 0;
}

void CodeCache::note_refusal(std::string_view name, std::string_view reason) {
  const std::scoped_lock lock(mutex_);
  add_refusal(name, reason);
}

CodeCache::Statistics CodeCache::statistics() const {
  const std::scoped_lock lock(mutex_);
  return statistics_;
}

void CodeCache::add_refusal(std::string_view name, std::string_view reason) {
  const std::string refusal = fmt::format("{}: {}", name, reason);
  if (statistics_.refusals.size() < kMaxRefusals || statistics_.refusals.contains(refusal))
    ++statistics_.refusals[refusal];
}

void CodeCache::enqueue(const std::shared_ptr<Request>& request) {
  if (request->is_queued || !start_thread()) return;
  queue_.push_back(request);
  request->is_queued = true;
  changed_.notify_all();
}

bool CodeCache::start_thread() try {
  if (!thread_.joinable()) thread_ = std::thread([this] { compile_queued(); });
  return true;
} catch (const std::system_error&) {
  return false;
}

void CodeCache::forget_thread() {
  std::construct_at(&thread_);
  std::construct_at(&mutex_);
  std::construct_at(&changed_);
  for (const std::shared_ptr<Request>& request : queue_) request->is_queued = false;
  queue_.clear();
}

std::unique_ptr<NativeBackend> CodeCache::load_backend() try {
  const BackendSection section;
  const auto start = Clock::now();
  std::unique_ptr<NativeBackend> backend;
  std::string failure = "the process is ending";
  try {
    if (!section.process_is_ending()) backend = setup_.backend();
  } catch (const std::runtime_error& error) {
    failure = error.what();
  }
  const std::scoped_lock lock(mutex_);
  statistics_.time += Clock::now() - start;
  failure_ = backend ? "" : failure;
  if (!backend) add_refusal("everything", failure);
  return backend;
} catch (const std::bad_alloc&) {
  return nullptr;
}

void CodeCache::compile(NativeBackend& backend, Request& request, std::unique_lock<std::mutex>& lock) {
  const std::optional<NativeSource> source = std::exchange(request.source, std::nullopt);
  lock.unlock();
  const auto start = Clock::now();
  Code code;
  std::string failure;
  try {
    if (source) code = std::make_shared<CompiledCode>(backend.compile(*source, nullptr));
  } catch (const std::exception& error) {
    failure = error.what();
  }
  const auto time = Clock::now() - start;
  // Before anyone gets it, since the process may end as soon as it has run.
  if (code) disk_.store(request.listing, *code);
  lock.lock();
  statistics_.time += time;
  if (!code) return add_refusal(request.name, "LLVM failed: " + failure);
  ++statistics_.compilations;
  has_compiled_ = true;
  request.result.code = std::move(code);
}

std::shared_ptr<CodeCache::Request> CodeCache::take_best() {
  // The time to compile grows with the listing.
  const auto best = std::ranges::max_element(queue_, {}, [](const std::shared_ptr<Request>& request) {
    constexpr std::size_t kBytesOfOverhead = 500;
    return static_cast<double>(request->work) /
           static_cast<double>(request->listing.size() + kBytesOfOverhead);
  });
  std::shared_ptr<Request> request = std::move(*best);
  queue_.erase(best);
  return request;
}

bool CodeCache::wait_for_request() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return stopping_ || !queue_.empty(); });
  return !stopping_;
}

// It changes nothing outside a section, so a forked child finds all in order.
void CodeCache::compile_queued() {
  std::unique_ptr<NativeBackend> backend = load_backend();
  while (wait_for_request()) {
    const BackendSection section;
    std::unique_lock lock(mutex_);
    const std::shared_ptr<Request> request = take_best();
    try {
      if (backend && !section.process_is_ending()) compile(*backend, *request, lock);
    } catch (const std::bad_alloc&) {
      if (!lock) lock.lock();
    }
    request->result.is_refused = !request->result.code;
    request->is_queued = false;
    changed_.notify_all();
  }
  const BackendSection section;
  if (section.process_is_ending()) std::ignore = backend.release();
  backend.reset();
}

}  // namespace hotpack::cfjit
