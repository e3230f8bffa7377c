// One worker's instances of machine code, the terms embedded in them, and their frames on the C stack.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "gc/code_pages.hpp"
#include "gc/machine_code.hpp"
#include "gc/roots.hpp"

namespace hotpack::gc {

struct NativeInstance {
  std::shared_ptr<const MachineCode> code;
  std::span<std::uint8_t> bytes;
  // The collector's working copy of the embedded terms, one per patch site.
  std::vector<Cell> staged;

  // Reads the instruction itself.
  Cell embedded(std::size_t site) const;
};

class NativeSpace {
 public:
  // Marks the place where native code called into C++. Every such function that may collect makes
  // one from its own __builtin_frame_address(0).
  class Exit {
   public:
    Exit(NativeSpace& space, void* frame) : space_(space), frame_(frame), previous_(space.newest_exit_) {
      space.newest_exit_ = this;
    }
    ~Exit() { space_.newest_exit_ = previous_; }
    Exit(const Exit&) = delete;
    Exit& operator=(const Exit&) = delete;

   private:
    friend class NativeSpace;
    NativeSpace& space_;
    void* frame_;
    const Exit* previous_;
  };

  explicit NativeSpace(std::size_t capacity) : capacity_(capacity) {}

  // Copies the code and fills in its patch sites. Null when code memory is full, or refused.
  NativeInstance* install(std::shared_ptr<const MachineCode> code, std::span<const Cell> terms);
  void release(const NativeInstance& instance);

  // Adds the slots that the stack maps name in each native frame. Returns the number of frames.
  std::size_t add_frame_roots(RootSet& roots) const;
  static void add_embedded_roots(NativeInstance& instance, RootSet& roots);
  // One change of protection, for all the instances whose staged terms are about to move.
  std::optional<CodePages::Writable> open_for_rewriting(const LiveMap& live) const;
  // Writes back the staged terms that moved. Returns their number.
  std::size_t rewrite_embedded();

  const std::map<const std::uint8_t*, NativeInstance>& instances() const { return instances_; }
  // Null if the address is in none of them.
  const NativeInstance* instance_at(const std::uint8_t* address) const;

 private:
  std::size_t capacity_;
  std::optional<CodePages> pages_;
  std::map<const std::uint8_t*, NativeInstance> instances_;
  const Exit* newest_exit_ = nullptr;
};

}  // namespace hotpack::gc
