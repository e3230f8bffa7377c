#include "cfjit/native/shape_cache.hpp"

namespace hotpack::cfjit {

using Clock = std::chrono::steady_clock;

ShapeCache::~ShapeCache() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

ShapeCache::Entries::iterator ShapeCache::obtain(const Shape& shape) {
  if (const auto found = entries_.find(shape); found != entries_.end()) return found;
  if (entries_.size() >= kMaxShapes) {
    std::erase_if(entries_, [](const auto& entry) { return entry.second->settled || !entry.second->queued; });
  }
  return entries_.emplace(shape, std::make_shared<Entry>()).first;
}

ShapeCache::Code ShapeCache::credit(const Shape& shape, std::int64_t work) {
  const std::scoped_lock lock(mutex_);
  const auto found = obtain(shape);
  Entry& entry = *found->second;
  entry.work += work;
  total_work_ += work;
  if (total_work_ >= thresholds_.to_start && entry.work >= thresholds_.to_compile) enqueue(found);
  return entry.code;
}

ShapeCache::Code ShapeCache::require(const Shape& shape) {
  std::unique_lock lock(mutex_);
  const auto found = obtain(shape);
  const std::shared_ptr<Entry> entry = found->second;
  enqueue(found);
  changed_.wait(lock, [&] { return entry->settled || !entry->queued; });
  return entry->code;
}

void ShapeCache::load_ahead() {
  const std::scoped_lock lock(mutex_);
  total_work_ = std::max(total_work_, thresholds_.to_start);
  start_thread();
}

std::string ShapeCache::check_backend() {
  std::unique_lock lock(mutex_);
  if (!start_thread()) return "native code needs a thread, and the system allows no more";
  changed_.wait(lock, [&] { return loaded_; });
  return failure_;
}

ShapeCache::Statistics ShapeCache::statistics() const {
  const std::scoped_lock lock(mutex_);
  return statistics_;
}

void ShapeCache::enqueue(Entries::iterator entry) {
  if (entry->second->queued || !start_thread()) return;
  queue_.push_back(entry);
  entry->second->queued = true;
  changed_.notify_all();
}

bool ShapeCache::start_thread() try {
  if (!thread_.joinable()) thread_ = std::thread([this] { compile_queued(); });
  return true;
} catch (const std::system_error&) {
  return false;
}

std::unique_ptr<NativeBackend> ShapeCache::load_backend(std::unique_lock<std::mutex>& lock) {
  lock.unlock();
  const auto start = Clock::now();
  std::unique_ptr<NativeBackend> backend;
  std::string failure;
  try {
    backend = factory_();
  } catch (const std::exception& error) {
    failure = error.what();
  }
  lock.lock();
  statistics_.time += Clock::now() - start;
  failure_ = failure;
  loaded_ = true;
  changed_.notify_all();
  return backend;
}

void ShapeCache::compile_queued() {
  std::unique_lock lock(mutex_);
  const std::unique_ptr<NativeBackend> backend = load_backend(lock);
  for (;;) {
    changed_.wait(lock, [&] { return stopping_ || !queue_.empty(); });
    if (stopping_) return;
    const auto hottest =
        std::ranges::max_element(queue_, {}, [](Entries::iterator entry) { return entry->second->work; });
    const auto& [shape, entry] = **hottest;
    queue_.erase(hottest);
    lock.unlock();
    const auto start = Clock::now();
    Code code;
    try {
      if (backend) code = std::make_shared<gc::MachineCode>(backend->compile(shape, nullptr));
    } catch (const std::exception&) {
      // The shape stays bytecode, and counts as a fallback.
      code = nullptr;
    }
    lock.lock();
    statistics_.time += Clock::now() - start;
    statistics_.shapes += code ? 1 : 0;
    has_code_ = statistics_.shapes > 0;
    entry->code = std::move(code);
    entry->settled = true;
    changed_.notify_all();
  }
}

}  // namespace hotpack::cfjit
