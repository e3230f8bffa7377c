// The code of branches that call a goal on the heap, as LLVM IR. See cfjit/native/worker_code.hpp.
#pragma once

#include "cfjit/shapes/shape.hpp"

namespace llvm {
class Module;
}

namespace hotpack::llvmgen {

void emit_goal_call(llvm::Module& module, const cfjit::CallShape& shape);
void emit_goal_call_entry(llvm::Module& module);

}  // namespace hotpack::llvmgen
