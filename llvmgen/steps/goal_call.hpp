// The goal call as LLVM IR. See cfjit/shapes/call_shapes.hpp.
#pragma once

#include "cfjit/shapes/shape.hpp"

namespace llvm {
class Module;
}

namespace hotpack::llvmgen {

void emit_goal_call(llvm::Module& module, const cfjit::CallShape& shape);
void emit_goal_call_entry(llvm::Module& module);

}  // namespace hotpack::llvmgen
