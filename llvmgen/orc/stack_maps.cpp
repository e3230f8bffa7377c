#include "llvmgen/orc/stack_maps.hpp"

#include <llvm/Object/StackMapParser.h>

#include <stdexcept>

#include "llvmgen/ir/layout.hpp"

namespace hotpack::llvmgen {
namespace {

using Parser = llvm::StackMapParser<llvm::endianness::little>;

constexpr unsigned kDwarfFramePointer = 6;
constexpr unsigned kDwarfStackPointer = 7;
// A statepoint's locations start with its calling convention, its flags and its count of deopt values.
constexpr unsigned kStatepointHeader = 3;

void add_patch_site(const Parser::RecordAccessor& site, gc::MachineCode& code) {
  // DWARF numbers the first eight registers in another order than instructions do.
  constexpr std::uint8_t kEncoding[] = {0, 2, 1, 3, 6, 7, 5, 4, 8, 9, 10, 11, 12, 13, 14, 15};
  const Parser::LocationAccessor result = site.getLocation(0);
  if (result.getKind() != Parser::LocationKind::Register || result.getDwarfRegNum() >= std::size(kEncoding)) {
    throw std::runtime_error("a patch point's result is not in a general register");
  }
  const std::uint8_t target = kEncoding[result.getDwarfRegNum()];
  const std::span<std::uint8_t> bytes =
      std::span(code.bytes).subspan(site.getInstructionOffset(), layout::kPatchBytes);
  std::ranges::fill(bytes, 0);
  bytes[0] = static_cast<std::uint8_t>(0x48 | (target >> 3));
  bytes[1] = static_cast<std::uint8_t>(0xB8 | (target & 7));
  code.patch_sites.push_back(
      {site.getInstructionOffset() + layout::kPatchOpcodeBytes, static_cast<std::uint32_t>(site.getID())});
}

void add_safepoint(const Parser::RecordAccessor& site, gc::MachineCode& code) {
  gc::Safepoint safepoint{site.getInstructionOffset(), {}};
  for (unsigned index = kStatepointHeader; index < site.getNumLocations(); ++index) {
    const Parser::LocationAccessor location = site.getLocation(index);
    const unsigned base = location.getDwarfRegNum();
    if (location.getKind() != Parser::LocationKind::Indirect ||
        (base != kDwarfFramePointer && base != kDwarfStackPointer)) {
      throw std::runtime_error("a term is not in the frame during a call");
    }
    const gc::FrameSlot slot{
        base == kDwarfFramePointer ? gc::FrameSlot::Base::FramePointer : gc::FrameSlot::Base::StackPointer,
        location.getOffset()};
    // Each pointer is listed as its own base too, and must be rewritten once.
    if (!llvm::is_contained(safepoint.slots, slot)) safepoint.slots.push_back(slot);
  }
  code.safepoints.push_back(std::move(safepoint));
}

}  // namespace

void apply_stack_maps(std::span<const std::uint8_t> section, gc::MachineCode& code) {
  if (section.empty()) return;
  const Parser parser({section.data(), section.size()});
  for (const Parser::RecordAccessor& site : parser.records()) {
    if (site.getID() == layout::kSafepointId) {
      add_safepoint(site, code);
    } else {
      add_patch_site(site, code);
    }
  }
}

}  // namespace hotpack::llvmgen
