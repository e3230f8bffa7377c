// A shape as LLVM IR: nested loops that do what wam/emulator/pack_ops.hpp does, with values in registers.
#pragma once

#include "cfjit/native/shape.hpp"

namespace llvm {
class Module;
}  // namespace llvm

namespace hotpack::llvmgen {

void emit_unit(llvm::Module& module, const cfjit::Shape& shape);

}  // namespace hotpack::llvmgen
