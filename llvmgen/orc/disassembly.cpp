#include "llvmgen/orc/disassembly.hpp"

#include <llvm-c/Disassembler.h>
#include <llvm-c/Target.h>

#include <algorithm>
#include <array>
#include <iomanip>
#include <memory>
#include <sstream>
#include <stdexcept>

namespace hotpack::llvmgen {
namespace {

void annotate(std::ostream& text, const gc::MachineCode& code, std::size_t start, std::size_t end) {
  for (const auto [offset, term] : code.patch_sites) {
    if (offset > start && offset < end) text << "  # embedded term " << term;
  }
  const auto safepoint = std::ranges::find(code.safepoints, end, &gc::Safepoint::return_offset);
  if (safepoint == code.safepoints.end()) return;
  text << "  # may collect";
  for (const auto [base, offset] : safepoint->slots) {
    text << ", term at " << offset << (base == gc::FrameSlot::Base::StackPointer ? "(%rsp)" : "(%rbp)");
  }
}

}  // namespace

std::string disassemble(const gc::MachineCode& code, const std::string& triple) {
  LLVMInitializeNativeDisassembler();
  const std::unique_ptr<void, decltype(&LLVMDisasmDispose)> disassembler(
      LLVMCreateDisasm(triple.c_str(), nullptr, 0, nullptr, nullptr), LLVMDisasmDispose);
  if (!disassembler) throw std::runtime_error("LLVM has no disassembler for " + triple);
  std::ostringstream text;
  std::vector<std::uint8_t> bytes = code.bytes;
  for (std::size_t at = 0; at < bytes.size();) {
    std::array<char, 256> buffer{};
    const std::size_t size = LLVMDisasmInstruction(disassembler.get(), &bytes[at], bytes.size() - at, at,
                                                   buffer.data(), buffer.size());
    if (size == 0) throw std::runtime_error("LLVM cannot disassemble its own code");
    std::string instruction = buffer.data();
    std::ranges::replace(instruction, '\t', ' ');
    text << std::setw(5) << at << ' ' << instruction;
    annotate(text, code, at, at + size);
    text << '\n';
    at += size;
  }
  return text.str();
}

}  // namespace hotpack::llvmgen
