// The public options, as the layers below take them.
#pragma once

#include "cfjit/cache/code_cache.hpp"
#include "cfjit/query/compiler_options.hpp"
#include "hotpack/options.hpp"
#include "wam/engine/machine.hpp"

namespace hotpack::runtime {

cfjit::CompilerOptions compiler_options_for(const Options& options);
// Throws Error for a budget that cannot be.
wam::MachineOptions machine_options_for(const Options& options);
// Under a limit on address space these give less: fewer workers, and so many machines together half of what
// is left.
unsigned workers_that_fit(unsigned wanted);
wam::MachineOptions within_address_space(wam::MachineOptions options, std::size_t machines);
// With LLVM, and the user's folder of machine code.
std::shared_ptr<cfjit::CodeCache> make_code_cache();
// For Mode::Native. Throws Error, saying what is missing, if LLVM was needed and could not be had.
void check_backend(cfjit::CodeCache& code);

}  // namespace hotpack::runtime
