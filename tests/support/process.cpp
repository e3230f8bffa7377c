#include "tests/support/process.hpp"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>

#include "tests/support/files.hpp"

namespace hotpack::tests {
namespace {

std::size_t count_entries(const char* folder) {
  return static_cast<std::size_t>(std::distance(std::filesystem::directory_iterator(folder), {}));
}

}  // namespace

Resources resources_in_use() {
  malloc_trim(0);
  const struct mallinfo2 heap = mallinfo2();
  const std::string pages = read_file("/proc/self/statm");
  return {
      .threads = count_entries("/proc/self/task"),
      .open_files = count_entries("/proc/self/fd"),
      .mappings = static_cast<std::size_t>(std::ranges::count(read_file("/proc/self/maps"), '\n')),
      .allocated_bytes = heap.uordblks + heap.hblkhd,
      .resident_bytes = std::stoul(pages.substr(pages.find(' '))) * static_cast<std::size_t>(getpagesize())};
}

}  // namespace hotpack::tests
