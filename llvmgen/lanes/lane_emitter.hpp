// A loop over lanes, as vector IR. LLVM maps its vectors to the registers that this processor has.
#pragma once

#include <llvm/IR/Module.h>

#include "cfjit/shapes/lane_loop.hpp"

namespace hotpack::llvmgen {

void emit_lane_loop(llvm::Module& module, const cfjit::LaneLoop& loop);

}  // namespace hotpack::llvmgen
