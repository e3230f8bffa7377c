// What this process holds, for tests of leaks.
#pragma once

#include <cstddef>

namespace hotpack::tests {

struct Resources {
  std::size_t threads;
  std::size_t open_files;
  std::size_t mappings;
  // By malloc and new, and not yet freed.
  std::size_t allocated_bytes;
  std::size_t resident_bytes;
};

Resources resources_in_use();

}  // namespace hotpack::tests
