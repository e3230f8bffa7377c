// Executable memory for one worker.
// Invariant: no page is writable and executable at once, so nothing here runs while a Writable lives.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "gc/mapping.hpp"

namespace hotpack::gc {

class CodePages {
 public:
  class Writable {
   public:
    explicit Writable(std::span<std::uint8_t> bytes);
    ~Writable();
    Writable(const Writable&) = delete;
    Writable& operator=(const Writable&) = delete;

   private:
    std::span<std::uint8_t> pages_;
  };

  explicit CodePages(std::size_t capacity);

  // Empty when there is no room, or the system forbids executable memory.
  std::span<std::uint8_t> allocate(std::size_t bytes);
  // Takes no memory, so a collection can rely on it.
  void release(std::span<std::uint8_t> allocation);

 private:
  Mapping mapping_;
  // Start to size; neighbours are always merged.
  std::map<std::uint8_t*, std::size_t> free_;
  std::map<std::uint8_t*, std::size_t> used_;
};

}  // namespace hotpack::gc
