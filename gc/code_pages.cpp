#include "gc/code_pages.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <new>

namespace hotpack::gc {
namespace {

constexpr std::size_t kCacheLine = 64;

std::size_t round_up(std::size_t value, std::size_t unit) { return (value + unit - 1) / unit * unit; }

std::span<std::uint8_t> pages_of(std::span<std::uint8_t> bytes) {
  const std::size_t lead = std::bit_cast<std::uintptr_t>(bytes.data()) % Mapping::page_size();
  return {bytes.data() - lead, round_up(lead + bytes.size(), Mapping::page_size())};
}

}  // namespace

CodePages::Writable::Writable(std::span<std::uint8_t> bytes) : pages_(pages_of(bytes)) {
  if (mprotect(pages_.data(), pages_.size(), PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
}

CodePages::Writable::~Writable() {
  // Frames may be waiting to return into these pages, so there is no way to go on without them.
  if (mprotect(pages_.data(), pages_.size(), PROT_READ | PROT_EXEC) != 0) std::abort();
}

CodePages::CodePages(std::size_t capacity) : mapping_(capacity) {
  auto* const start = mapping_.begin<std::uint8_t>();
  if (mprotect(start, capacity, PROT_READ | PROT_EXEC) == 0) free_.emplace(start, capacity);
}

std::span<std::uint8_t> CodePages::allocate(std::size_t bytes) {
  const std::size_t wanted = round_up(bytes, kCacheLine);
  const auto range = std::ranges::find_if(free_, [&](const auto& free) { return free.second >= wanted; });
  if (range == free_.end()) return {};
  const auto [start, size] = *range;
  if (size > wanted) free_.emplace(start + wanted, size - wanted);
  range->second = wanted;
  used_.insert(free_.extract(range));
  return {start, wanted};
}

void CodePages::release(std::span<std::uint8_t> allocation) {
  const auto merge_with_next = [this](auto range) {
    const auto next = std::next(range);
    if (next == free_.end() || range->first + range->second != next->first) return;
    range->second += next->second;
    free_.erase(next);
  };
  const auto range = free_.insert(used_.extract(allocation.data())).position;
  merge_with_next(range);
  if (range != free_.begin()) merge_with_next(std::prev(range));
}

}  // namespace hotpack::gc
