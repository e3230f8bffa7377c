// All that the engine knows of LLVM: a module that turns shapes and clusters into machine code.
#pragma once

#include <string>
#include <variant>

#include "cfjit/clusters/cluster.hpp"
#include "cfjit/shapes/lane_loop.hpp"
#include "cfjit/shapes/shape.hpp"
#include "gc/machine_code.hpp"

namespace hotpack::cfjit {

using NativeSource = std::variant<Shape, CallShape, CallEntry, Cluster, LaneLoop>;

inline std::string listing_of(const NativeSource& source) {
  return std::visit([](const auto& alternative) { return listing_of(alternative); }, source);
}

// The code of a shape starts with its one function. That of a cluster expects its blanks right after it.
struct CompiledCode : gc::MachineCode {
  // The rest is for a cluster, whose wam::NativePoints follow its blanks.
  std::uint32_t function_offset = 0;
  std::uint32_t trampoline_offset = 0;
  // By point.
  std::vector<std::uint32_t> live_slots = {};
};

struct NativeListing {
  std::string ir;
  std::string assembly;
};

// For one thread at a time. It throws std::runtime_error when it cannot compile.
class NativeBackend {
 public:
  virtual ~NativeBackend() = default;

  // `listing` may be null.
  virtual CompiledCode compile(const NativeSource& source, NativeListing* listing) = 0;
};

// The module's one exported function. The number in its name changes with any layout or interface
// that both sides rely on, so a stale module is not found rather than misread.
using CreateBackend = NativeBackend* (*)();
inline constexpr const char* kBackendEntryPoint = "hotpack_create_backend_5";

}  // namespace hotpack::cfjit
