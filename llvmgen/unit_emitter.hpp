// A shape as LLVM IR: nested loops that do what wam/emulator/pack_ops.hpp does, with values in registers.
#pragma once

#include "cfjit/native/native_backend.hpp"

namespace llvm {
class Function;
class Module;
}  // namespace llvm

namespace hotpack::llvmgen {

// Its locals are still in memory; promoting them is left to the passes.
llvm::Function& emit_unit(llvm::Module& module, const cfjit::Shape& shape,
                          const wam::NativeServices& services);

}  // namespace hotpack::llvmgen
