#include "gc/native_space.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "gc/live_map.hpp"

namespace hotpack::gc {
namespace {

// What a frame pointer points at on x86-64. Native code always keeps one.
struct FrameLink {
  FrameLink* caller;
  const std::uint8_t* return_address;
};

void embed(const NativeInstance& instance, std::size_t site, Cell term) {
  std::memcpy(&instance.bytes[instance.code->patch_sites[site].offset], &term, sizeof term);
}

const Safepoint& safepoint_at(const NativeInstance& instance, const std::uint8_t* return_address) {
  const auto& safepoints = instance.code->safepoints;
  const auto offset = static_cast<std::uint32_t>(return_address - instance.bytes.data());
  const auto found = std::ranges::find(safepoints, offset, &Safepoint::return_offset);
  if (found == safepoints.end()) throw std::logic_error("a native call that collects has no stack map");
  return *found;
}

}  // namespace

Cell NativeInstance::embedded(std::size_t site) const {
  Word bits = 0;
  std::memcpy(&bits, &bytes[code->patch_sites[site].offset], sizeof bits);
  return Cell::from_bits(bits);
}

NativeInstance* NativeSpace::install(std::shared_ptr<const MachineCode> code, std::span<const Cell> terms) {
  std::span<std::uint8_t> bytes;
  try {
    if (!pages_) pages_.emplace(capacity_);
    bytes = pages_->allocate(code->bytes.size());
    if (bytes.empty()) return nullptr;
    const CodePages::Writable writable(bytes);
    NativeInstance& instance = instances_[bytes.data()] = {std::move(code), bytes, {}};
    std::ranges::copy(instance.code->bytes, bytes.begin());
    for (std::size_t site = 0; site < instance.code->patch_sites.size(); ++site) {
      embed(instance, site, terms[instance.code->patch_sites[site].term]);
    }
    return &instance;
  } catch (const std::bad_alloc&) {
    if (pages_ && !bytes.empty()) pages_->release(bytes);
    return nullptr;
  }
}

void NativeSpace::release(const NativeInstance& instance) {
  const std::span<std::uint8_t> bytes = instance.bytes;
  if (pages_) pages_->release(bytes);
  instances_.erase(bytes.data());
}

const NativeInstance* NativeSpace::instance_at(const std::uint8_t* address) const {
  const auto above = instances_.upper_bound(address);
  if (above == instances_.begin()) return nullptr;
  const NativeInstance& instance = std::prev(above)->second;
  return address < instance.bytes.data() + instance.bytes.size() ? &instance : nullptr;
}

std::size_t NativeSpace::add_frame_roots(RootSet& roots) const {
  std::size_t frames = 0;
  for (const Exit* exit = newest_exit_; exit != nullptr; exit = exit->previous_) {
    // Units call each other directly, so one exit may have a run of native frames above it.
    auto* callee = static_cast<FrameLink*>(exit->frame_);
    while (const NativeInstance* instance = instance_at(callee->return_address)) {
      for (const FrameSlot slot : safepoint_at(*instance, callee->return_address).slots) {
        FrameLink* const base = slot.base == FrameSlot::Base::StackPointer ? callee + 1 : callee->caller;
        roots.add_term(*reinterpret_cast<Cell*>(reinterpret_cast<std::byte*>(base) + slot.offset));
      }
      ++frames;
      callee = callee->caller;
    }
  }
  return frames;
}

void NativeSpace::add_embedded_roots(NativeInstance& instance, RootSet& roots) {
  instance.staged.resize(instance.code->patch_sites.size());
  for (std::size_t site = 0; site < instance.staged.size(); ++site) {
    instance.staged[site] = instance.embedded(site);
    roots.add_term(instance.staged[site]);
  }
}

std::optional<CodePages::Writable> NativeSpace::open_for_rewriting(const LiveMap& live) const {
  for (const auto& [start, instance] : instances_) {
    if (std::ranges::all_of(instance.staged, [&](Cell term) { return live.forward(term) == term; })) continue;
    const std::span<std::uint8_t> last = instances_.rbegin()->second.bytes;
    return std::optional<CodePages::Writable>(std::in_place,
                                              std::span(instance.bytes.data(), last.data() + last.size()));
  }
  return std::nullopt;
}

std::size_t NativeSpace::rewrite_embedded() {
  std::size_t rewritten = 0;
  for (const auto& [start, instance] : instances_) {
    for (std::size_t site = 0; site < instance.staged.size(); ++site) {
      if (instance.staged[site] == instance.embedded(site)) continue;
      embed(instance, site, instance.staged[site]);
      ++rewritten;
    }
  }
  return rewritten;
}

}  // namespace hotpack::gc
