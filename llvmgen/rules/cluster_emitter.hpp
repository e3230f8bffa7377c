// A cluster as LLVM IR: one function, and a trampoline by which C++ enters it.
#pragma once

#include "cfjit/clusters/cluster.hpp"

namespace llvm {
class Module;
}

namespace hotpack::llvmgen {

// Returns the live slots of each of the function's points.
std::vector<std::uint32_t> emit_cluster(llvm::Module& module, const cfjit::Cluster& cluster);

}  // namespace hotpack::llvmgen
