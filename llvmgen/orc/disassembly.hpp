// Machine code as text, with what the stack maps say of it.
#pragma once

#include <string>

#include "gc/machine_code.hpp"

namespace hotpack::llvmgen {

std::string disassemble(const gc::MachineCode& code, const std::string& triple);

}  // namespace hotpack::llvmgen
