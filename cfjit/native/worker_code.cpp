#include "cfjit/native/worker_code.hpp"

#include "wam/native/services.hpp"

namespace hotpack::cfjit {

WorkerCode::WorkerCode(wam::Machine& machine, CodeCache& shared, bool waits)
    : heap_(machine.heap), cache_(shared), waits_(waits) {
  wam::install_native_services(machine);
}

CodeCache::Code WorkerCode::obtain(const std::shared_ptr<CodeCache::Request>& request, std::int64_t work) {
  return (waits_ ? cache_.require(request) : cache_.credit(request, work)).code;
}

const void* WorkerCode::call_code(const CallShape& shape, std::int64_t work) {
  Call& call = calls_[shape];
  if (call.code != nullptr) return call.code;
  if (!call.request) call.request = cache_.request(shape);
  const CodeCache::Code code = obtain(call.request, work);
  // No block owns it, so it lasts as long as the heap.
  if (const gc::NativeInstance* const instance = code ? heap_.native().install(code, {}) : nullptr)
    call.code = instance->bytes.data();
  return call.code;
}

CodeCache::Code WorkerCode::entry_code(std::int64_t work) {
  if (!entry_request_) entry_request_ = cache_.request(CallEntry());
  return obtain(entry_request_, work);
}

}  // namespace hotpack::cfjit
