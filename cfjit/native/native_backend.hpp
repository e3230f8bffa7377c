// All that the engine knows of LLVM: a module that turns shapes into machine code.
#pragma once

#include <string>

#include "cfjit/native/shape.hpp"
#include "gc/machine_code.hpp"
#include "wam/pack/services.hpp"

namespace hotpack::cfjit {

struct NativeListing {
  std::string ir;
  std::string assembly;
};

// For one thread at a time. It throws std::runtime_error when it cannot compile.
class NativeBackend {
 public:
  virtual ~NativeBackend() = default;

  // The code is a wam::BranchEntry. `listing` may be null.
  virtual gc::MachineCode compile(const Shape& shape, NativeListing* listing) = 0;
};

// The module's one exported function. The number in its name changes with any layout or interface
// that both sides rely on, so a stale module is not found rather than misread.
using CreateBackend = NativeBackend* (*)(const wam::NativeServices* services);
inline constexpr const char* kBackendEntryPoint = "hotpack_create_backend_1";

}  // namespace hotpack::cfjit
