// Native code for the branches of a pack that call a goal on the heap.
//
// Such a branch may start only a few times, too few to repay a copy of its code. So it gets only an entry,
// which embeds its goal and jumps to code that all the calls of its shape share. The entries of a pack are
// one instance, made with one change of page protection.
#pragma once

#include <map>

#include "cfjit/cache/code_cache.hpp"
#include "cfjit/pack_state.hpp"

namespace hotpack::cfjit {

CallShape call_shape_of(const PackState& state, std::uint32_t branch, const wam::Database& database);

// One worker's way to the engine's machine code, and its copies of the code that calls share.
class WorkerCode {
 public:
  // With `waits`, code that is missing is compiled before it goes on.
  WorkerCode(gc::Heap& heap, CodeCache& shared, bool waits) : heap_(heap), cache_(shared), waits_(waits) {}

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

// The entries of all the calls of a pack, in the order of their branches.
struct CallEntries {
  std::shared_ptr<const gc::MachineCode> code;
  std::vector<Cell> terms;
  // By branch.
  std::vector<std::uint32_t> offsets;
};
CallEntries lay_out_call_entries(const PackState& state, const gc::MachineCode& entry);

}  // namespace hotpack::cfjit
