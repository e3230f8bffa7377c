// The code of branches that call a goal on the heap, as LLVM IR. See cfjit/native/native_calls.hpp.
#pragma once

#include "cfjit/native/shape.hpp"

namespace llvm {
class Module;
}

namespace hotpack::llvmgen {

void emit_call(llvm::Module& module, const cfjit::CallShape& shape);
void emit_call_entry(llvm::Module& module);

}  // namespace hotpack::llvmgen
