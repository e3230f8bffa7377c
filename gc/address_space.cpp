#include "gc/address_space.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <new>

#include "gc/mapping.hpp"

namespace hotpack::gc {
namespace {

// The figures of /proc/self/statm. It must not allocate. They are zero if it cannot be read.
std::array<std::size_t, 6> pages_in_use() {
  std::array<std::size_t, 6> pages{};
  std::array<char, 256> text{};
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return pages;
  const char* const end = text.data() + std::max<ssize_t>(read(file, text.data(), text.size() - 1), 0);
  close(file);
  const char* at = text.data();
  for (std::size_t& count : pages) at = std::min(std::from_chars(at, end, count).ptr + 1, end);
  return pages;
}

}  // namespace

std::optional<std::size_t> address_space_left() {
  rlimit all{RLIM_INFINITY, RLIM_INFINITY};
  rlimit data = all;
  getrlimit(RLIMIT_AS, &all);
  getrlimit(RLIMIT_DATA, &data);
  if (all.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY) return std::nullopt;
  const auto left = [](rlim_t limit, std::size_t pages) {
    return limit - std::min<std::size_t>(limit, pages * Mapping::page_size());
  };
  const std::array pages = pages_in_use();
  return std::min(left(all.rlim_cur, pages.front()), left(data.rlim_cur, pages.back()));
}

void require_address_space(std::size_t bytes) {
  constexpr std::size_t kRoomForAQuery = std::size_t{64} << 20;
  if (address_space_left().value_or(SIZE_MAX) < bytes + kRoomForAQuery) throw std::bad_alloc();
}

}  // namespace hotpack::gc
