// The LLVM IR and machine code of a pack's native units, one listing for each shape.
#pragma once

#include "cfjit/native/native_backend.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

struct ShapeListing {
  // The branches that start a unit of this shape, as "b2, b7".
  std::string branches;
  cfjit::NativeListing code;
};

// Compiles every unit, hot or not. Throws std::runtime_error if there is no back end.
std::vector<ShapeListing> list_native_units(wam::Machine& machine, const cfjit::PackPlan& plan,
                                            const cfjit::Settings& settings);

}  // namespace hotpack::runtime
