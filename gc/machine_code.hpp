// A compiled function and its stack maps, as plain data.
// Invariant: the bytes refer to nothing outside themselves, so a copy runs at any address.
#pragma once

#include <cstdint>
#include <vector>

namespace hotpack::gc {

// Eight bytes of an instruction that hold a term.
struct PatchSite {
  std::uint32_t offset;
  // Which of an instance's terms belongs here. One term may have several sites, or none.
  std::uint32_t term;
};

struct FrameSlot {
  enum class Base : std::uint8_t { StackPointer, FramePointer };
  Base base;
  std::int32_t offset;

  friend bool operator==(FrameSlot, FrameSlot) = default;
};

// A call that may collect, and the slots of the caller's frame that hold terms meanwhile.
struct Safepoint {
  std::uint32_t return_offset;
  std::vector<FrameSlot> slots;
};

struct MachineCode {
  std::vector<std::uint8_t> bytes;
  std::vector<PatchSite> patch_sites;
  std::vector<Safepoint> safepoints;
};

}  // namespace hotpack::gc
