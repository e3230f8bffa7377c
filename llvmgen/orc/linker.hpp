// Takes a module's machine code out of ORC's linker, in a form that runs at any address.
#pragma once

#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>

#include <map>

namespace hotpack::llvmgen {

struct Linked {
  // A cluster's references to its data lead to just after this.
  std::vector<std::uint8_t> code;
  std::vector<std::uint8_t> stack_maps;
  std::map<std::string, std::uint32_t> function_offsets;
  // Whether the code refers to anything else outside itself.
  bool has_relocations = false;
};

// Fills in `linked` for each object that is linked.
std::unique_ptr<llvm::orc::ObjectLinkingLayer::Plugin> make_capturing_plugin(Linked& linked);

}  // namespace hotpack::llvmgen
