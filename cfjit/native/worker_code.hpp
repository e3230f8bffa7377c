// One worker's way to the engine's machine code, and its copies of the code that goal calls share.
#pragma once

#include <map>

#include "cfjit/cache/code_cache.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::cfjit {

class WorkerCode {
 public:
  // With `waits`, code that is missing is compiled before it goes on.
  WorkerCode(wam::Machine& machine, CodeCache& shared, bool waits);

  CodeCache& cache() const { return cache_; }
  // Each of these credits the work, and is null while there is no code.
  CodeCache::Code obtain(const std::shared_ptr<CodeCache::Request>& request, std::int64_t work);
  const void* call_code(const CallShape& shape, std::int64_t work);
  CodeCache::Code entry_code(std::int64_t work);

 private:
  struct Call {
    std::shared_ptr<CodeCache::Request> request;
    const void* code = nullptr;
  };

  gc::Heap& heap_;
  CodeCache& cache_;
  bool waits_;
  std::map<CallShape, Call> calls_;
  std::shared_ptr<CodeCache::Request> entry_request_;
};

}  // namespace hotpack::cfjit
